"""Any text as ASCII that pdflatex sets without a package, and how wide it will be."""

import re
import unicodedata

from creg_tools.report import maths

_SPECIAL = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    # After `\\`, these would be read as its options.
    **{character: f"{{{character}}}" for character in "[]*"},
    **{character: f"$\\{name}$" for character, name in maths.COMMANDS.items()},
    **dict(
        zip(
            "\u0391\u0392\u0395\u0396\u0397\u0399\u039a\u039c\u039d\u039f\u03a1\u03a4\u03a7\u03bf",
            "ABEZHIKMNOPTXo",
            strict=True,
        )
    ),
    "\\": r"$\backslash$",
    "{": r"$\{$",
    "}": r"$\}$",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    **{character: f"${character}$" for character in "<>|"},
    "`": "{`}",  # After ! or ?, it would turn that upside down.
    **{"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}"},
    **{"æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "°": r"$^\circ$", "\u2212": "$-$"},
    **{"\u2013": "--", "—": "---", "\u2018": "{`}", "\u2019": "'", "“": "{``}", "”": "''"},
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)
# Longer words may break anywhere, since TeX cannot hyphenate a name or a path.
_LONGEST_WORD = 18

# Widths in Computer Modern at 8 pt, rounded up.
_WIDTHS = {
    **dict.fromkeys("il.,:;'!|[] ", 2.9),
    **dict.fromkeys("fjrstI()-", 3.4),
    **dict.fromkeys("0123456789acegoz/*?_", 4.3),
    **dict.fromkeys("bdhknpquvxyJS", 4.8),
    **dict.fromkeys("mMW%", 8.8),
}
_OTHER_WIDTH = 6.8
_BOLD_FACTOR = 1.18


def _character(character: str) -> str:
    if character in _SPECIAL:
        return _SPECIAL[character]
    if character.isascii():
        return character
    pieces = unicodedata.normalize("NFKD", character)
    first, rest = pieces[0], pieces[1:]
    if unicodedata.decomposition(character).startswith(("<super>", "<sub>")) and pieces.isalnum():
        raised = "super" in unicodedata.decomposition(character)
        return f"${'^' if raised else '_'}\\textrm{{{''.join(map(_character, pieces))}}}$"
    if rest and all(mark in _ACCENTS for mark in rest):
        letter = _character(first)
        for mark in rest if first.isascii() else []:
            letter = f"\\{_ACCENTS[mark]}{{{letter}}}"
        return letter
    return "".join(map(_character, pieces)) if pieces != character else f"(U+{ord(character):04X})"


def _is_spelt_out(character: str) -> bool:
    return "(U+" in _character(character)


def width(text: str, bold: bool = False) -> float:
    """In points, at \\footnotesize of a 10 pt article. It errs on the wide side."""
    total = sum(
        8 * _OTHER_WIDTH if _is_spelt_out(character) else _WIDTHS.get(character, _OTHER_WIDTH)
        for character in maths.plain(text)
    )
    formulas = sum(is_maths for _, is_maths in maths.parts(text))
    return total * (_BOLD_FACTOR if bold else 1) + 8 * formulas


def escaped(text: str, line_width: float = _LONGEST_WORD * _OTHER_WIDTH) -> str:
    def word(letters: str) -> str:
        joint = r"\hspace{0pt}" if width(letters, bold=True) > line_width else ""
        spelt = [_character(letter) for letter in letters]
        return joint.join(
            "-{}" if a == b == "-" else a for a, b in zip(spelt, [*spelt[1:], ""], strict=True)
        )

    def part(content: str, is_maths: bool) -> str:
        if not is_maths:
            composed = unicodedata.normalize("NFC", content)
            return re.sub(r"\S+|\s", lambda match: word(match[0]), composed)
        safe = re.sub(r"(?<!\\)[%#&]", r"\\\g<0>", content)
        return "$" + re.sub(r"[^\x00-\x7f]", lambda m: f"\\mbox{{{_character(m[0])}}}", safe) + "$"

    return "".join(part(*stretch) for stretch in maths.parts(text))


def caption(title: str, notes: list[str], label: str) -> list[str]:
    """The short form keeps the notes out of a list of figures."""
    sentences = [text if text.endswith(".") else f"{text}." for text in (title, *notes)]
    # A line must not break within "k = 10".
    text = re.sub(r"\bk = (?=\d)", "k~=~", escaped(" ".join(sentences)))
    return [
        f"\\caption[{{{escaped(title)}}}]{{{text}}}",
        f"\\label{{{label}}}",
    ]

"""Labels with maths, which a style file writes between dollar signs.

Within the report the maths stands between two MARKs. No text from a results file can hold one, so
a dollar sign in an algorithm's name stays a dollar sign.
"""

import re
import unicodedata
from collections.abc import Iterator

MARK = "\ue000"

_GREEK_NAMES = [
    "alpha",
    "beta",
    "gamma",
    "delta",
    "varepsilon",
    "zeta",
    "eta",
    "theta",
    "iota",
    "kappa",
    "lambda",
    "mu",
    "nu",
    "xi",
    "-",
    "pi",
    "rho",
    "varsigma",
    "sigma",
    "tau",
    "upsilon",
    "varphi",
    "chi",
    "psi",
    "omega",
]
_CAPITALS = [
    "Gamma",
    "Delta",
    "Theta",
    "Lambda",
    "Xi",
    "Pi",
    "Sigma",
    "Upsilon",
    "Phi",
    "Psi",
    "Omega",
]

# The characters that plain LaTeX has a maths command for.
COMMANDS = {
    **{chr(0x3B1 + place): name for place, name in enumerate(_GREEK_NAMES) if name != "-"},
    **{
        unicodedata.lookup(f"GREEK CAPITAL LETTER {name.upper().replace('MBD', 'MD')}"): name
        for name in _CAPITALS
    },
    **{"\u03f5": "epsilon", "\u03d5": "phi", "\u03d1": "vartheta", "\u2113": "ell", "∞": "infty"},
    **{"±": "pm", "\u00d7": "times", "·": "cdot", "≤": "leq", "≥": "geq", "≈": "approx"},
    **{"≠": "neq", "→": "rightarrow", "←": "leftarrow", "√": "surd", "†": "dagger", "★": "star"},
}
_CHARACTERS = {name: character for character, name in COMMANDS.items()}


def marked(label: str) -> str:
    """`\\$` is a dollar sign."""
    return re.sub(r"(?<!\\)\$", MARK, label).replace(r"\$", "$")


def parts(text: str) -> Iterator[tuple[str, bool]]:
    """Each stretch of the text, and whether it is maths."""
    return ((part, bool(place % 2)) for place, part in enumerate(text.split(MARK)) if part)


def for_matplotlib(text: str) -> str:
    return "".join(
        f"${part}$" if is_maths else part.replace("$", r"\$") for part, is_maths in parts(text)
    )


def plain(text: str) -> str:
    """For a page or a file that cannot set maths."""

    def spelt(formula: str) -> str:
        bare = re.sub(r"\\(math[a-z]+|text[a-z]*|[,;!])", "", formula)
        letters = re.sub(r"\\([A-Za-z]+)", lambda match: _CHARACTERS.get(match[1], match[1]), bare)
        return re.sub(r"[{}\\]", "", letters)

    return "".join(spelt(part) if is_maths else part for part, is_maths in parts(text))

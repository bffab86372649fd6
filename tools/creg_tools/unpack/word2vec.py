"""word2vec's binary format: a line with the shape, then each word, a space and its floats."""

import mmap

import numpy as np

from creg_tools.unpack.output import MAX_COLUMNS, NpyOutput, Source, UnpackError

MAX_WORD_BYTES = 4096


def unpack(source: Source, output: NpyOutput) -> str:
    if source.columns not in ("", "all"):
        raise UnpackError("is in word2vec's binary format, which has no columns to choose")
    with source.path.open("rb") as file:
        header = file.readline(64)
        shape = [int(word) if word.isdigit() else 0 for word in header.split()]
        if len(shape) != 2 or not 0 < shape[1] <= MAX_COLUMNS:
            raise UnpackError("does not begin with the number of words and their dimension")
        with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
            count, row_bytes, position = shape[0], 4 * shape[1], len(header)
            for row in range(count):
                space = content.find(b" ", position, position + MAX_WORD_BYTES)
                position = space + 1 + row_bytes
                if space < 0 or position > len(content):
                    raise UnpackError(f"is cut short or damaged at word {row} of {count}")
                output.append(np.frombuffer(content[space + 1 : position], "<f4")[np.newaxis])
            if content[position : position + 64].strip():
                raise UnpackError(f"goes on after its {count} words; if it is text, name it .txt")
    return "read as word2vec's binary format, without the words"

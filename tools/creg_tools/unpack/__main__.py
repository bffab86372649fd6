"""`--out` writes the matrix and prints what was taken. `--holds` prints yes or no."""

import argparse
import os
import sys
from pathlib import Path

from creg_tools.unpack import archives, json_rows, word2vec
from creg_tools.unpack.output import NpyOutput, Source, UnpackError


def _unpack(source: Source, output: NpyOutput) -> str:
    if source.format in archives.FORMATS:
        return archives.unpack(source, output)
    if source.key:
        raise UnpackError(f'has no matrices under names, so none is called "{source.key}"')
    if source.format == "parquet":
        from creg_tools.unpack import parquet  # Only its own environment has pyarrow.

        return parquet.unpack(source, output)
    read = word2vec.unpack if source.format == "word2vec" else json_rows.unpack
    return read(source, output)


def main() -> int:
    parser = argparse.ArgumentParser()
    parser.add_argument("path", type=Path)
    for name in ("--format", "--key", "--columns", "--out"):
        parser.add_argument(name, default="")
    parser.add_argument("--usual", action="append", default=[])
    parser.add_argument("--holds", action="store_true")
    options = parser.parse_args()
    source = Source(options.path, options.format, options.key, options.columns, options.usual)
    try:
        if options.holds:
            print("yes" if archives.holds(source) else "no")
            return 0
        with open(options.out, "wb") as file:
            output = NpyOutput(file)
            remark = _unpack(source, output)
            output.finish()
    except UnpackError as error:
        cause = " ".join(str(error).split()).encode(errors="replace")
        sys.stderr.buffer.write(os.fsencode(options.path) + b": " + cause + b"\n")
        return 2
    except (OSError, MemoryError) as error:
        print(f"{options.path}: cannot be unpacked: {error or 'out of memory'}", file=sys.stderr)
        return 1
    sys.stdout.buffer.write(remark.encode(errors="replace"))
    return 0


sys.exit(main())

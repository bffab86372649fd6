"""The command line of `creg data list` and `creg data get`."""

import argparse
from pathlib import Path

from creg_tools import environments
from creg_tools.datasets import cache, catalog
from creg_tools.datasets.errors import DatasetError
from creg_tools.datasets.progress import note


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="creg data",
        description="Named datasets, kept as HDF5 in $CREG_CACHE/datasets.",
        allow_abbrev=False,
    )
    verbs = parser.add_subparsers(dest="verb", required=True)
    summary = "show every named dataset, and whether it is in the cache"
    verbs.add_parser("list", help=summary, description=summary)
    get = verbs.add_parser(
        "get",
        help="make or download a dataset, and print its path",
        description="Makes or downloads a dataset unless it is in the cache, and prints the path "
        "of its HDF5 file. After an interruption, run it again to resume.",
        epilog="example: creg data get sift1m --from ~/Downloads/sift.tar.gz",
        allow_abbrev=False,
    )
    get.add_argument("name", metavar="NAME", help="a name from `creg data list`")
    source = get.add_mutually_exclusive_group()
    source.add_argument(
        "--from",
        dest="local_file",
        type=Path,
        metavar="FILE",
        help="read this archive or HDF5 file instead of downloading it",
    )
    source.add_argument("--url", help="download from this http(s) address instead of the usual one")
    get.add_argument(
        "--force",
        action="store_true",
        help="start afresh; the cached file is replaced once the new one is whole",
    )
    return parser


def _table(descriptions: Path) -> str:
    rows = [["NAME", "VECTORS", "DIM", "QUERIES", "METRIC", "SOURCE", "CACHED", "TITLE"]]
    for name in catalog.names(descriptions):
        entry = catalog.load(descriptions, name)
        rows.append(
            [
                name,
                f"{entry.rows:,}",
                str(entry.dimension),
                f"{entry.queries:,}",
                entry.metric,
                "download" if str(entry.recipe["type"]) in cache.DOWNLOADS else "recipe",
                "yes" if cache.path_of(name).is_file() else "no",
                entry.title,
            ]
        )
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(
            f"{cell:{align}{width}}"
            for cell, align, width in zip(row, "<>>><<<<", widths, strict=True)
        ).rstrip()
        for row in rows
    )


def main(arguments: list[str], descriptions: Path = catalog.FOLDER) -> int:
    options = _parser().parse_args(arguments)
    try:
        if options.verb == "list":
            print(_table(descriptions))
        else:
            entry = catalog.load(descriptions, options.name)
            print(
                cache.get(
                    entry,
                    local_file=options.local_file,
                    url=options.url,
                    force=options.force,
                    descriptions=descriptions,
                )
            )
    except DatasetError as error:
        note(f"creg: {error}")
        return error.exit_code
    except (environments.InstallError, OSError) as error:
        note(f"creg: {error}")
        return 1
    except KeyboardInterrupt:
        note("creg: interrupted; `creg data get` without --force resumes")
        return 130
    return 0

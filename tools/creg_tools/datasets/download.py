"""Downloads over HTTP that resume where they were cut."""

import http.client
import json
import re
import time
import urllib.error
import urllib.parse
import urllib.request
from pathlib import Path

from creg_tools.datasets.errors import DatasetError, InputError
from creg_tools.datasets.progress import Progress, note

MOST_BYTES = 16 * 10**9
_ATTEMPTS = 4
_PAUSE_SECONDS = 2.0
_TIMEOUT_SECONDS = 60
_BLOCK_BYTES = 1 << 20
# ann-benchmarks.com answers 403 to Python's own User-Agent.
_USER_AGENT = "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0 creg"


class _Interrupted(Exception):
    """A failure that another attempt may get past."""


def refuse_web_page(start: bytes, source: str) -> None:
    if re.match(rb"(\xef\xbb\xbf)?\s*<(!doctype|html|head|body|\?xml|!--)", start, re.IGNORECASE):
        raise InputError(f"{source}: this is a web page (HTML), not the dataset")


def _check_address(url: str) -> None:
    try:
        parts = urllib.parse.urlsplit(url)
        valid = parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
    except ValueError:
        valid = False
    if not valid or not re.fullmatch(r"[!-~]+", url):
        raise InputError(f"{url!r} is not an http or https address; for a local file use --from")


class _Transfer:
    """The bytes of `url` so far, and which version of the server's file they came from."""

    def __init__(self, url: str, target: Path, expected_bytes: int | None) -> None:
        self._url = url
        self._target = target
        self._expected_bytes = expected_bytes
        self._origin = target.with_suffix(".origin")

    def _resume_headers(self) -> tuple[int, dict[str, str]]:
        try:
            url, version = json.loads(self._origin.read_text())
            offset = self._target.stat().st_size
        except (OSError, ValueError):
            return 0, {}
        if url != self._url or offset == 0:
            return 0, {}
        return offset, {"Range": f"bytes={offset}-", **({"If-Range": version} if version else {})}

    def _start_again(self, reason: str) -> _Interrupted:
        self._target.unlink(missing_ok=True)
        return _Interrupted(reason)

    def attempt(self) -> None:
        offset, headers = self._resume_headers()
        request = urllib.request.Request(self._url, headers={"User-Agent": _USER_AGENT, **headers})
        try:
            response = urllib.request.urlopen(request, timeout=_TIMEOUT_SECONDS)
        except urllib.error.HTTPError as error:
            error.close()
            reason = f"the server answered {error.code} {error.reason}"
            if error.code == 416 and offset:
                if error.headers.get("Content-Range") == f"bytes */{offset}":
                    return
                raise self._start_again(reason) from error
            if error.code >= 500:
                raise _Interrupted(reason) from error
            raise DatasetError(f"{self._url}: {reason}; try --url or --from") from error
        except (OSError, ValueError, http.client.HTTPException) as error:
            raise _Interrupted(f"cannot connect: {getattr(error, 'reason', error)}") from error
        with response:
            self._receive(response, offset)

    def _span(self, response: http.client.HTTPResponse, offset: int) -> tuple[int, int | None]:
        """Where the response starts in the file, and the whole file's size if it is told."""
        if response.status != 206:
            # All of it: the server ignores Range, or its file has changed.
            return 0, response.length
        span = re.fullmatch(r"bytes (\d+)-\d+/(\d+|\*)", response.headers.get("Content-Range", ""))
        if span is None or int(span[1]) != offset:
            raise self._start_again("the server sent another part than was asked for")
        return offset, None if span[2] == "*" else int(span[2])

    def _check_size(self, size: int) -> None:
        limit = self._expected_bytes or MOST_BYTES
        if size > limit:
            raise InputError(f"{self._url}: larger than the {limit:,} bytes it may have")

    def _receive(self, response: http.client.HTTPResponse, offset: int) -> None:
        offset, total = self._span(response, offset)
        block = _read(response)
        if offset == 0:
            # Checked before anything is written, so an error page costs no earlier progress.
            refuse_web_page(block, self._url)
        if total is not None and self._expected_bytes not in (None, total):
            raise InputError(f"{self._url}: has {total:,} bytes, not {self._expected_bytes:,}")
        total = total or self._expected_bytes
        self._check_size(total or 0)
        with (
            self._target.open("ab" if offset else "wb") as file,
            Progress("Downloading", total, "bytes", done=offset) as progress,
        ):
            tag = response.headers.get("ETag", "")
            # If-Range takes no weak tags.
            version = tag if tag.startswith('"') else response.headers.get("Last-Modified")
            self._origin.write_text(json.dumps([self._url, version]))
            while block:
                self._check_size(file.tell() + len(block))
                progress.advance(file.write(block))
                block = _read(response)
            if total is not None and file.tell() < total:
                raise _Interrupted(f"cut off after {file.tell():,} of {total:,} bytes")


def _read(response: http.client.HTTPResponse) -> bytes:
    try:
        return response.read1(_BLOCK_BYTES)
    except (OSError, http.client.HTTPException) as error:
        raise _Interrupted(f"cut off: {error}") from error


def fetch(url: str, target: Path, expected_bytes: int | None = None) -> None:
    """Completes `target` from `url`. After a failure it keeps what arrived, for the next call."""
    _check_address(url)
    transfer = _Transfer(url, target, expected_bytes)
    for attempt in range(1, _ATTEMPTS + 1):
        try:
            transfer.attempt()
            return
        except _Interrupted as error:
            if attempt == _ATTEMPTS:
                raise DatasetError(
                    f"{url}: {error}; run the command again to resume, or try --url or --from"
                ) from error
            note(f"{url}: {error}; trying again")
            time.sleep(_PAUSE_SECONDS)

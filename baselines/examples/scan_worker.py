#!/usr/bin/env python3
"""A whole worker for the type `command`: it scans a share of the vectors for each query.

docs/worker-protocol.md describes the requests. Any language will do; this needs Python alone.
"""

import array
import heapq
import json
import math
import struct
import time
from typing import Any

Message = dict[str, Any]


def read_vectors(path: str, first: int, count: int) -> list[list[float]]:
    """An .fbin file holds its numbers of rows and columns as uint32, and then float32 rows."""
    with open(path, "rb") as file:
        _, columns = struct.unpack("<II", file.read(8))
        file.seek(8 + 4 * first * columns)
        return [array.array("f", file.read(4 * columns)).tolist() for _ in range(count)]


class Worker:
    def open(self, request: Message) -> Message:
        if request["metric"] != "l2":
            raise ValueError("this worker knows only the metric l2")
        self.base = request["base"], 0, request["base_count"]
        return {"library": "scan_worker.py"}

    def build(self, request: Message) -> Message:
        vectors = read_vectors(*self.base)  # Neither reading nor saving is timed.
        start = time.perf_counter()
        index = sorted(enumerate(vectors), key=lambda row: math.hypot(*row[1]))  # Short ones first.
        seconds = time.perf_counter() - start
        with open(request["index"], "w") as file:
            json.dump(index, file)
        return {"seconds": seconds}

    def load(self, request: Message) -> Message:
        with open(request["index"]) as file:
            self.index = json.load(file)
        return {}

    def ladder(self, request: Message) -> Message:
        return {"settings": [{"share": percent / 100} for percent in range(2, 101, 2)]}

    def run_pass(self, request: Message) -> Message:
        k = request["k"]
        scanned = self.index[: math.ceil(request["setting"]["share"] * len(self.index))]
        count, seconds = 0, 0.0
        with open(request["out"], "wb") as out:
            for query in read_vectors(request["queries"], request["first"], request["count"]):
                if count >= request["min_count"] and seconds >= request["max_seconds"]:
                    break
                start = time.perf_counter()
                nearest = heapq.nsmallest(k, ((math.dist(query, v), row) for row, v in scanned))
                seconds += time.perf_counter() - start
                ids = [row for _, row in nearest] + [-1] * (k - len(nearest))
                out.write(struct.pack(f"<{k}q", *ids))
                count += 1
        return {"count": count, "seconds": seconds, "distance_computations": count * len(scanned)}


def main() -> None:
    worker = Worker()
    with open(3) as requests, open(4, "w") as replies:
        for line in requests:
            request = json.loads(line)
            try:
                answer = getattr(worker, "run_pass" if request["op"] == "pass" else request["op"])
                reply = {"ok": True, **answer(request)}
            except Exception as error:
                reply = {"ok": False, "error": f"{type(error).__name__}: {error}"}
            print(json.dumps(reply), file=replies, flush=True)


if __name__ == "__main__":
    main()

"""The GIL, Ctrl-C and shutdown. Each script has an interpreter of its own, and a time limit."""

import pytest

PRELUDE = """
import os, signal, sys, threading, time
import numpy as np
import creg

rows = np.random.default_rng(0).normal(size=(100_000, 16)).astype(np.float32)
index = creg.Index(16, degree=20)
index.add(rows[:500])

def sound(index):
    stats = index.stats()
    return stats["regular"] and stats["symmetric"] and stats["connected"]
"""

# The signal comes from another Python thread, once the call is under way: so it has released the
# GIL. What holds afterwards shows that the call was cut short.
INTERRUPT = """
def interrupt():
    start = time.monotonic()
    while not ({under_way}):
        time.sleep(0.001)
    os.kill(os.getpid(), signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)
{prepare}
threading.Thread(target=interrupt).start()
before = time.thread_time()
try:
    {call}
except KeyboardInterrupt:
    spent = time.thread_time() - before
    assert {afterwards}
    assert sound(index) and len(index.ids()) == len(index)
    index.add(rows[0])
    print("stopped")
"""

CUT_SHORT = "spent < whole / 2"
SOON = "time.monotonic() > start + 0.3"
SLOW_TO_SEARCH = """
index.add(rows[500:4000])
before = time.thread_time()
index.search(rows[-100:], 1, eps=100)  # Not stored rows: a distance of 0 ends the search early.
whole = (time.thread_time() - before) * len(rows) / 100
"""
CALLS = {
    "add": ("", "index.add(rows[500:])", "len(index) > 500", "500 < len(index) < 100_000"),
    "add on threads": (
        "",
        "index.add(rows[500:], threads=2)",
        "len(index) > 500",
        "500 < len(index) < 100_000",
    ),
    "refine": ("", "index.refine(10**12)", SOON, "index.stats()['refine_iterations'] > 0"),
    "search": (SLOW_TO_SEARCH, "index.search(rows, 1, eps=100)", SOON, CUT_SHORT),
    "explore": (SLOW_TO_SEARCH, "index.explore([0] * 10**5, 1, eps=100)", SOON, CUT_SHORT),
}


@pytest.mark.parametrize("name", CALLS)
def test_ctrl_c_stops_a_long_call(run_python, name):
    parts = dict(zip(("prepare", "call", "under_way", "afterwards"), CALLS[name], strict=True))
    assert run_python("-c", PRELUDE + INTERRUPT.format(**parts)) == "stopped\n"


def test_ctrl_c_stops_a_removal(run_python):
    script = """
def interrupt():
    while len(index) == 30_000:
        time.sleep(0.001)
    os.kill(os.getpid(), signal.SIGINT)

signal.signal(signal.SIGINT, signal.default_int_handler)
index.add(rows[500:30_000], threads=2)
threading.Thread(target=interrupt).start()
try:
    index.remove(range(30_000))
except KeyboardInterrupt:
    print(0 < len(index) < 30_000, sound(index))
"""
    assert run_python("-c", PRELUDE + script) == "True True\n"


def test_a_forked_child_works_or_is_told_why_not(run_python):
    script = """
def in_child_beside(busy, act):
    inside, leave = threading.Event(), threading.Event()

    def hold(*_):
        inside.set()
        return leave.wait()

    thread = threading.Thread(target=busy, args=[hold])
    thread.start()
    inside.wait()
    if (child := os.fork()) == 0:
        try:
            print(index.search(rows[0], 1, 1)[0], act(), flush=True)
        except RuntimeError as error:
            print(str(error)[:23], flush=True)
        os._exit(0)
    os.waitpid(child, 0)
    leave.set()
    thread.join()

def add():
    return index.add(rows[-1])

in_child_beside(lambda hold: index.search(rows[0], 1, filter=creg.Filter.where(hold)), add)
in_child_beside(lambda hold: index.add(row for row in rows[500:502] if hold()), add)
"""
    printed = run_python("-W", "ignore", "-c", PRELUDE + script)
    assert printed == "[0] [500]\nthis process was forked\n"


def test_threads_search_with_predicates_while_others_write(run_python):
    script = """
from concurrent.futures import ThreadPoolExecutor
import pickle

sys.setswitchinterval(1e-5)
removed = set()

def write(part):
    for turn in range(10):
        new = index.add(rows[1000 * part + 20 * turn :][:20], progress=lambda _: len(index))
        index.refine(20)
        index.remove(new)
        removed.update(new.tolist())
    pickle.dumps(index)

def read(only):
    while True:
        gone = set(removed)
        for ids in index.search(rows[:2], 5, filter=only)[0], index.explore([1], 5, filter=only)[0]:
            assert ids.min() >= 0 and gone.isdisjoint(ids.flat)
        if all(writer.done() for writer in writers):
            return

with ThreadPoolExecutor(4) as pool:
    writers = [pool.submit(write, part) for part in (1, 2)]
    readers = [pool.submit(read, only) for only in (None, creg.Filter.where(index.__contains__))]
    for job in writers + readers:
        job.result()
print(len(index), len(removed), sound(index))
"""
    assert run_python("-c", PRELUDE + script) == "500 400 True\n"


def test_a_callback_may_search_but_not_write(run_python):
    script = """
def progress(added):
    assert len(index) == 500 + added and index.search(rows[0], 1)[0] >= 0
    index.save("index")

for call in (
    lambda: index.add(rows[500:], progress=progress),
    lambda: index.search(rows[0], 1, filter=creg.Filter.where(index.remove)),
    lambda: index.explore_in_pages(0, filter=creg.Filter.where(index.refine)).next(1),
):
    try:
        call()
    except RuntimeError as error:
        print(str(error).split()[0])
print(sound(index))
"""
    assert run_python("-c", PRELUDE + script).split() == ["save()", "remove()", "refine()", "True"]


def test_exit_while_daemon_threads_work(run_python):
    script = """
def repeat(call):
    while True:
        call()

class SlowExit:
    def __del__(self, sleep=time.sleep):
        sleep(0.3)

for call in (
    lambda: index.refine(1),
    lambda: index.refine(10**12),
    lambda: index.search(rows[:100], 5, filter=creg.Filter.where(lambda id: id % 2)),
):
    threading.Thread(target=repeat, args=[call], daemon=True).start()
time.sleep(0.1)
sys.modules["slow_exit"] = SlowExit()
print("done")
"""
    assert run_python("-c", PRELUDE + script) == "done\n"

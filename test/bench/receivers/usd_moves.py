"""Prints the milliseconds that each step of moves takes from the socket to a composed stage, one a line."""

import sys
import time
from pathlib import Path

from pxr import Usd

from sceneshare_usd import Settings, StageReceiver

url, space, cache = sys.argv[1:]
receiver = StageReceiver(Usd.Stage.CreateInMemory(), Settings(url, space, cache=Path(cache)))
status = receiver.status


def work_until(revision):
    """The seconds spent working, not waiting."""
    seconds = 0.0
    while status.revision < revision or status.pending:
        receiver.wait(1)
        start = time.perf_counter()
        # Long enough for a step of moves, and short enough to answer the service during the first load.
        receiver.update(1)
        seconds += time.perf_counter() - start
        if status.errors:
            sys.exit(status.error)
    return seconds


for line in sys.stdin:
    print(work_until(int(line)) * 1000, status.entries, flush=True)
receiver.close()

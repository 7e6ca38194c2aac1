"""Keeps a USD file in step with a Sceneshare space."""

import argparse
import os
import signal
import sys
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from sceneshare_client import ZERO, Settings

from .file_receiver import FileReceiver


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m sceneshare_usd", description=__doc__)
    add = parser.add_argument
    add("space")
    add("file", type=Path, help="a .usd, .usda or .usdc file")
    add(
        "--url",
        default=os.environ.get("SCENESHARE_URL", "http://127.0.0.1:7420"),
        help="default: $SCENESHARE_URL, or this computer",
    )
    add("--token", default=os.environ.get("SCENESHARE_TOKEN", ""), help="default: $SCENESHARE_TOKEN")
    add("--layers", default="", help="such as 'furniture and not glass'")
    add(
        "--origin",
        nargs=3,
        type=float,
        default=ZERO,
        metavar=("X", "Y", "Z"),
        help="the point, in metres, to put at 0, 0, 0",
    )
    add("--cache", type=Path, help="the folder of the asset cache")
    add("--interval", type=float, default=1.0, metavar="SECONDS", help="the least time between saves; default 1")
    add("--once", action="store_true", help="write the file once and exit; fail at the first error")
    return parser


def _follow(receiver: FileReceiver, file: Path, interval: float, *, once: bool) -> int:
    status = receiver.status
    said, next_save = "", 0.0
    while True:
        receiver.update(0.25)
        error = status.error
        if status.state == "failed" or (once and status.errors):
            print(error, file=sys.stderr)
            return 1
        try:
            if time.monotonic() >= next_save and receiver.save():
                next_save = time.monotonic() + interval
                print(f"Wrote {file}: {status.entries:,} objects, revision {status.revision}", flush=True)
                if once:
                    return 0
        except OSError as failure:
            error, next_save = f"Cannot write {file}: {failure}", time.monotonic() + max(interval, 1)
            if once:
                print(error, file=sys.stderr)
                return 1
        if error and error != said:
            print(error, file=sys.stderr)
            said = error
        receiver.wait(0.1)


def main() -> int:
    parser = _parser()
    flags = parser.parse_args()
    settings = Settings(flags.url, flags.space, flags.token, tuple(flags.origin), flags.layers)
    try:
        receiver = FileReceiver(flags.file, replace(settings, cache=flags.cache or settings.cache))
    except ValueError as error:
        parser.error(str(error))
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with suppress(KeyboardInterrupt):
        return _follow(receiver, flags.file, flags.interval, once=flags.once)
    return 0


if __name__ == "__main__":
    sys.exit(main())

"""Lets a spec call a script's functions: a JSON list of the name and the arguments in, and the result out."""

import json
import sys
import time
import traceback


def until(condition, step):
    deadline = time.monotonic() + 60
    step()
    while not condition():
        assert time.monotonic() < deadline, "the wait timed out"
        step()


def serve(functions):
    for line in sys.stdin.buffer:
        name, *arguments = json.loads(line)
        try:
            answer = {"result": functions[name](*arguments)}
        except Exception:
            answer = {"error": traceback.format_exc()}
        print(f"\n@answer {json.dumps(answer)}", flush=True)

#!/usr/bin/env python3
"""Stands in for deqp-vk. The last word of a case's name says how it ends."""

import fnmatch
import os
import signal
import sys
import time
from pathlib import Path

CASES = [f"dEQP-VK.{name}" for name in [
    "bad.a.pass", "bad.b.fail", "bad.c.crash", "bad.d.pass", "bad.e.lost", "bad.f.unsupported",
    "bad.g.warn", "bad.h.exit", "bad.i.pass", "slow.a.hang", "slow.b.pass", "late.a.crash_at_exit",
    *(f"good.n{number:03}.pass" for number in range(100)),
    *(f"draw.n{number:03}.pass" for number in range(700)),
    "dgc.nv.pass", "dgc.ext.graphics.draw.pass", "dgc.ext.graphics.mesh.pass",
]]
ENDINGS = {
    "fail": "Fail (<b>1 & 2</b> \x01, \"differ\" at vktMock.cpp:7)",
    "lost": "DeviceLost (VK_ERROR_DEVICE_LOST)",
    "unsupported": "NotSupported (No graphics at vktMock.cpp:9)",
    "warn": "QualityWarning (Slow)",
}


def run(case, log):
    ending = case.rpartition(".")[2]
    print(f"\nTest case '{case}'..", flush=True)
    log.write(f"#beginTestCaseResult {case}\nlog of {case}\n#endTestCaseResult\n")
    if ending == "crash":
        os.kill(os.getpid(), signal.SIGKILL)
    if ending == "exit":
        sys.exit(0)
    if ending == "hang":
        time.sleep(60)
    mended = ending in os.environ.get("MOCK_MENDED", "")
    print(f"  {'Pass (OK)' if mended else ENDINGS.get(ending, 'Pass (OK)')}", flush=True)
    if ending == "lost":
        sys.exit(1)
    if ending == "crash_at_exit":
        os.kill(os.getpid(), signal.SIGKILL)


def main():
    options = dict(argument.removeprefix("--deqp-").split("=", 1) for argument in sys.argv[1:])
    assert options["compute-only"] == os.environ.get("MOCK_COMPUTE_ONLY", "disable")
    with open(os.environ["MOCK_CALLS"], "a") as calls:
        print(options.get("runmode", "execute"), os.environ["VK_ICD_FILENAMES"], file=calls)
    Path(os.environ["MOCK_CALLS"]).with_name("mode").write_text(os.environ.get("TUFF_COMPILE", ""))
    if options.get("runmode") == "stdout-caselist":
        for case in fnmatch.filter(CASES, options["case"]):
            print(f"GROUP: {case.rpartition('.')[0]}\nTEST: {case}")
        return
    if "MOCK_NO_DRIVER" in os.environ:
        sys.exit("FATAL ERROR: no driver")
    with open(options["caselist-file"]) as file, open(options["log-filename"], "w") as log:
        wanted = file.read().split()
        for case in CASES:
            if case in wanted:
                run(case, log)


main()

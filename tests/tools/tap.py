"""Runs a file's unittest cases and reports them as TAP, which Meson reads."""

import sys
import unittest


def main():
    suites = unittest.defaultTestLoader.loadTestsFromModule(sys.modules["__main__"])
    tests = [test for suite in suites for test in suite]
    print(f"1..{len(tests)}")
    for number, test in enumerate(tests, 1):
        result = unittest.TestResult()
        test.run(result)
        for _, trace in result.errors + result.failures:
            print(trace, file=sys.stderr)
        verdict = "ok" if result.wasSuccessful() else "not ok"
        print(f"{verdict} {number} - {test.id().rpartition('.')[2]}", flush=True)

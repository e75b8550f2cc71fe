"""Prints the totals of a Meson test log, in which each line of TAP output counts as one test."""

import json
import re
import sys
from collections import Counter


def count_program(result: str, output: str) -> Counter[str]:
    counts: Counter[str] = Counter()
    for verdict, rest in re.findall(r"^(ok|not ok) \d+(.*)$", output, re.MULTILINE):
        counts["skipped" if "# SKIP" in rest else "passed" if verdict == "ok" else "failed"] += 1
    outcome = {"OK": "passed", "SKIP": "skipped"}.get(result, "failed")
    # A program that crashes or hangs may never print the line of the test that did it.
    counts[outcome] = max(counts[outcome], 1)
    return counts


def main(log_path: str) -> None:
    total: Counter[str] = Counter()
    with open(log_path, encoding="utf-8") as log:
        for program in map(json.loads, log):
            total += count_program(program["result"], program.get("stdout") or "")
    skipped = f", {total['skipped']} skipped" if total["skipped"] else ""
    print(f"{total['passed']} passed, {total['failed']} failed{skipped}")


if __name__ == "__main__":
    main(sys.argv[1])

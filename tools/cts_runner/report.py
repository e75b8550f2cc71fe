"""Progress, the closing summary and JUnit XML."""

import re
import sys
import threading
import time
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

from .catalogue import group_of
from .expectations import Expectations
from .results import Result, Status

MAX_SUMMARY_LINES = 25


def _format_counts(counts: Counter[Status]) -> str:
    return ", ".join(f"{status.value} {counts[status]}" for status in Status if counts[status])


class Progress:
    """Collects results from any thread, and tells standard error how far the run is."""

    def __init__(self, total: int, expectations: Expectations) -> None:
        self.results: list[Result] = []
        self._total = total
        self._expectations = expectations
        self._counts: Counter[Status] = Counter()
        self._lock = threading.Lock()
        self._terminal = sys.stderr.isatty()
        self._start = self._last_shown = time.monotonic()

    def _show(self, text: str, stays: bool) -> None:
        if self._terminal:
            print(f"\r\033[K{text}", end="\n" if stays else "", file=sys.stderr, flush=True)
        else:
            print(text, file=sys.stderr, flush=True)

    def add(self, result: Result) -> None:
        with self._lock:
            self.results.append(result)
            self._counts[result.status] += 1
            if surprise := self._expectations.surprise(result):
                self._show(f"{surprise}: {result.case} ({result.detail[:200]})", stays=True)
            now, done = time.monotonic(), len(self.results)
            if done == self._total or now - self._last_shown > (0.2 if self._terminal else 15):
                self._last_shown = now
                self._show(f"[{done}/{self._total}, {now - self._start:.0f} s] "
                           + _format_counts(self._counts), stays=done == self._total)


def _print_commonest(title: str, reasons: Counter[str]) -> None:
    if not reasons:
        return
    print(f"\n{title}:")
    for reason, count in reasons.most_common(MAX_SUMMARY_LINES):
        print(f"{count:8}  {reason[:160]}")
    if len(reasons) > MAX_SUMMARY_LINES:
        print(f"{'':8}  and {len(reasons) - MAX_SUMMARY_LINES} more; see results.csv")


def _cause(result: Result) -> str:
    return re.sub(r" at \S+:\d+$", "", result.detail)


def _by_group(results: list[Result]) -> dict[str, list[Result]]:
    groups: dict[str, list[Result]] = {}
    for result in results:
        groups.setdefault(group_of(result.case), []).append(result)
    return groups


def _format_share(results: list[Result]) -> str:
    passed = sum(r.status.passed for r in results)
    return f"{passed} of {len(results)} ({passed * 1000 // len(results) / 10:g}%)"


def print_comparison(results: list[Result], other_results: list[Result]) -> None:
    """Of the cases that both runs took, how those that passed in the other fared in this one."""
    passed_there = {r.case for r in other_results if r.status.passed}
    shared = [r for r in results if r.case in passed_there]
    _print_commonest("Passed only in the other run, by cause",
                     Counter(f"{r.status.value}: {_cause(r)}" for r in shared
                             if not r.status.passed))
    if not shared:
        print("\nThe other run passed none of these cases.")
        return
    print("\nPassed here, of what the other run passed:")
    for name, members in _by_group(shared).items():
        print(f"  {name}: {_format_share(members)}")
    print(f"  in all: {_format_share(shared)}")


def print_summary(results: list[Result], expectations: Expectations) -> None:
    surprises = [(r, s) for r in results if (s := expectations.surprise(r))]
    _print_commonest("Not supported, by reason",
                     Counter(_cause(r) for r in results if r.status is Status.NOT_SUPPORTED))
    _print_commonest("Unexpected, by cause", Counter(f"{s}: {_cause(r)}" for r, s in surprises))

    groups = _by_group(results)
    print()
    if len(groups) > 1:
        for name, members in groups.items():
            print(f"{name}: {_format_counts(Counter(r.status for r in members))}; "
                  f"{sum(bool(expectations.surprise(r)) for r in members)} unexpected, "
                  f"{sum(r.seconds for r in members):.0f} s")
    expected = sum(r.status.failed and not expectations.surprise(r) for r in results)
    print(f"{len(results)} cases: {_format_counts(Counter(r.status for r in results))}; "
          f"{expected} failed as expected, {len(surprises)} unexpected")


def _xml_text(text: str) -> str:
    """XML has no way to write most control characters."""
    return re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", "\ufffd", text)


def write_junit(path: Path, results: list[Result], expectations: Expectations) -> None:
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", name="dEQP-VK", tests=str(len(results)),
                                   time=f"{sum(r.seconds for r in results):.3f}")
    for result in results:
        group, _, name = _xml_text(result.case).rpartition(".")
        case = ElementTree.SubElement(suite, "testcase", classname=group, name=name,
                                      time=f"{result.seconds:.3f}")
        if surprise := expectations.surprise(result):
            tag, message = "failure", f"{surprise}: {result.detail}"
        elif result.status.failed:
            tag, message = "skipped", f"Known failure: {expectations.failures[result.case].reason}"
        elif not result.status.passed:
            tag, message = "skipped", f"{result.status.value}: {result.detail}"
        else:
            continue
        ElementTree.SubElement(case, tag, message=_xml_text(message))
    suite.set("failures", str(len(suite.findall("*/failure"))))
    suite.set("skipped", str(len(suite.findall("*/skipped"))))
    ElementTree.ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)

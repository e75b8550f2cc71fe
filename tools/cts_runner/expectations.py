"""Expected failures and skips, in the formats of Mesa's deqp-runner."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from . import RunError
from .results import Result, Status

LISTS = Path(__file__).resolve().parents[2] / "tests/cts"


def read_lines(path: Path) -> list[str]:
    """The stripped lines of a text file, however an editor saved it."""
    data = path.read_bytes()
    encoding = "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"
    return [line.strip() for line in data.decode(encoding, errors="replace").splitlines()]


def _entries(path: Path) -> Iterator[tuple[str, str, str]]:
    """Yields each entry's place, text and reason, which is the last comment above it. Only Tuff's
    own lists must give one."""
    comment: list[str] = []
    reason = ""
    for number, line in enumerate(read_lines(path), 1):
        if line.startswith("#"):
            comment.append(line.lstrip("# "))
            reason = " ".join(comment)
            continue
        comment = []
        if not line:
            reason = ""
        elif not reason and path.resolve().parent == LISTS:
            raise RunError(f"{path}:{number}: give this entry's reason in a # comment above it")
        else:
            yield f"{path}:{number}", line, reason or f"listed in {path.name}"


@dataclass(frozen=True)
class ExpectedFailure:
    status: Status
    reason: str


class Expectations:
    def __init__(self, baseline: Path, skips: Path) -> None:
        self.failures: dict[str, ExpectedFailure] = {}
        self._skips: list[tuple[re.Pattern[str], str]] = []
        statuses = {status.value: status for status in Status if status.failed}
        for place, line, reason in _entries(baseline):
            # A copy of deqp-runner's results has a duration after the status.
            case, status, *_ = (field.strip() for field in f"{line},".split(","))
            if status not in statuses:
                raise RunError(f"{place}: write CASE,STATUS with one of {', '.join(statuses)}")
            self.failures[case] = ExpectedFailure(statuses[status], reason)
        for place, line, reason in _entries(skips):
            try:
                self._skips.append((re.compile(line), reason))
            except re.error as error:
                raise RunError(f"{place}: not a regular expression: {error}") from None

    def reason_to_skip(self, case: str) -> str | None:
        return next((reason for pattern, reason in self._skips if pattern.search(case)), None)

    def surprise(self, result: Result) -> str | None:
        """How the result differs from what the lists expect, if it does."""
        expected = self.failures.get(result.case)
        if expected is None:
            return result.status.value if result.status.failed else None
        if result.status in (expected.status, Status.SKIP, Status.NOT_SUPPORTED):
            return None
        return f"{result.status.value}, but listed as {expected.status.value}"

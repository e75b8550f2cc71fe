"""What became of each case, and the file that keeps it."""

import csv
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

from . import RunError


class Status(Enum):
    PASS = "Pass"
    WARN = "Warn"
    NOT_SUPPORTED = "NotSupported"
    SKIP = "Skip"
    FAIL = "Fail"
    CRASH = "Crash"
    TIMEOUT = "Timeout"
    MISSING = "Missing"

    @property
    def passed(self) -> bool:
        return self in (Status.PASS, Status.WARN)

    @property
    def failed(self) -> bool:
        return self in (Status.FAIL, Status.CRASH, Status.TIMEOUT, Status.MISSING)


@dataclass(frozen=True)
class Result:
    case: str
    status: Status
    seconds: float = 0
    detail: str = ""


# The heading doubles as the format's version.
COLUMNS = ["case", "status", "seconds", "detail"]


def write_results(path: Path, results: list[Result]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(COLUMNS)
        writer.writerows((r.case, r.status.value, f"{r.seconds:.3f}", r.detail) for r in results)


def read_results(path: Path) -> list[Result]:
    with path.open(newline="", encoding="utf-8-sig") as file:
        rows = csv.reader(file)
        try:
            if next(rows, None) != COLUMNS:
                raise ValueError
            return [Result(case, Status(status), float(seconds), detail)
                    for case, status, seconds, detail in rows]
        except (ValueError, csv.Error):
            raise RunError(f"{path}:{rows.line_num}: not a results file of this tool") from None

"""Starts deqp-vk and reads what it prints, through crashes and hangs."""

import os
import re
import select
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from . import RunError
from .results import Result, Status

STATUSES = {
    "Pass": Status.PASS,
    "QualityWarning": Status.WARN,
    "CompatibilityWarning": Status.WARN,
    "CapabilityWarning": Status.WARN,
    "Waiver": Status.WARN,
    "NotSupported": Status.NOT_SUPPORTED,
    "Fail": Status.FAIL,
    "Pending": Status.FAIL,
    "ResourceError": Status.FAIL,
    "InternalError": Status.FAIL,
    "DeviceLost": Status.FAIL,
    "EnforceDefaultContext": Status.FAIL,
    "EnforceDefaultInstance": Status.FAIL,
    "Crash": Status.CRASH,
    "Timeout": Status.TIMEOUT,
}
CASE_LINE = re.compile(r"Test case '(.*)'\.\.$")
STATUS_LINE = re.compile(rf"  ({'|'.join(STATUSES)}) \((.*?)\)?$")

# Between cases deqp-vk builds its tree of tests, which is slow and is no case's fault.
TIMEOUT_FACTOR_BETWEEN_CASES = 10
POLL_SECONDS = 0.2
MAX_KEPT_LINES = 2000


@dataclass
class _Case:
    name: str
    start: float = field(default_factory=time.monotonic)
    output: list[str] = field(default_factory=list)
    result: Result | None = None

    def end(self, status: Status, detail: str) -> None:
        self.result = Result(self.name, status, time.monotonic() - self.start, detail)


def _describe_exit(code: int) -> str:
    return f"exit status {code}" if code >= 0 else signal.strsignal(-code) or f"signal {-code}"


@dataclass
class Deqp:
    program: Path
    launcher: list[str]
    arguments: list[str]
    environment: dict[str, str]
    timeout: float
    log_folder: Path
    stopping: threading.Event = field(default_factory=threading.Event)

    def _start(self, scratch: Path, *arguments: str) -> subprocess.Popen[bytes]:
        options = [
            "--deqp-log-images=disable", "--deqp-log-shader-sources=disable",
            "--deqp-log-decompiled-spirv=disable", "--deqp-log-flush=disable",
            f"--deqp-log-filename={scratch / 'log.qpa'}",
            f"--deqp-shadercache-filename={scratch / 'shaders.bin'}", *arguments, *self.arguments,
        ]
        # It refuses an option that is given twice, so the user's replaces ours.
        last_of_each = {option.partition("=")[0]: option for option in options}
        command = [*self.launcher, str(self.program), *last_of_each.values()]
        # It finds its data beside itself. A process group lets a kill reach past a launcher.
        return subprocess.Popen(command, cwd=self.program.parent, env=self.environment,
                                stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                                stderr=subprocess.STDOUT, start_new_session=True)

    def _lines(self, process: subprocess.Popen[bytes],
               overdue: Callable[[], bool]) -> Iterator[str]:
        """Yields lines until the process ends. Kills it when it is overdue or the run stops."""
        assert process.stdout
        pipe, partial = process.stdout.fileno(), b""
        try:
            while not self.stopping.is_set():
                if overdue():
                    raise TimeoutError
                if select.select([pipe], [], [], POLL_SECONDS)[0]:
                    chunk = os.read(pipe, 1 << 16)
                    *lines, partial = (partial + (chunk or b"\n")).split(b"\n")
                    yield from (line.decode(errors="replace") for line in lines)
                    if not chunk:
                        process.wait(self.timeout)
                        return
        except subprocess.TimeoutExpired:
            raise TimeoutError from None
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)

    def list_cases(self, pattern: str) -> list[str]:
        with tempfile.TemporaryDirectory() as scratch, self._start(
                Path(scratch), "--deqp-runmode=stdout-caselist", f"--deqp-case={pattern}") as child:
            lines = list(self._lines(child, lambda: False))
        if child.returncode != 0:
            raise RunError(f"{self.program} could not list {pattern} "
                           f"({_describe_exit(child.returncode)}):\n" + "\n".join(lines[-10:]))
        return [line.removeprefix("TEST: ") for line in lines if line.startswith("TEST: ")]

    def run_cases(self, names: list[str], report: Callable[[Result], None]) -> None:
        """Reports each case once, with a new process after each that dies."""
        while names and not self.stopping.is_set():
            with tempfile.TemporaryDirectory() as scratch:
                cases = self._run_process(Path(scratch), names, report)
                self._keep_failure_logs(cases, Path(scratch, "log.qpa"))
            if not cases and not self.stopping.is_set():
                for name in names:
                    report(Result(name, Status.MISSING, detail="deqp-vk has no such case"))
                return
            started = {case.name for case in cases}
            names = [name for name in names if name not in started]

    def _run_process(self, scratch: Path, names: list[str],
                     report: Callable[[Result], None]) -> list[_Case]:
        (scratch / "cases.txt").write_text("\n".join(names) + "\n", encoding="utf-8")
        wanted = set(names)
        cases: list[_Case] = []
        current = start_up = _Case("")

        def overdue() -> bool:
            running = current is not start_up and not current.result
            limit = self.timeout * (1 if running else TIMEOUT_FACTOR_BETWEEN_CASES)
            return time.monotonic() - current.start > limit

        def finish() -> None:
            if current is not start_up:
                report(current.result or Result(current.name, Status.FAIL, detail="no result"))

        hung = False
        with self._start(scratch, f"--deqp-caselist-file={scratch / 'cases.txt'}") as process:
            try:
                for line in self._lines(process, overdue):
                    if (match := CASE_LINE.search(line)) and match[1] in wanted:
                        finish()
                        current = _Case(match[1])
                        cases.append(current)
                    elif (match := STATUS_LINE.search(line)) and not current.result:
                        current.end(STATUSES[match[1]], match[2])
                    if len(current.output) < MAX_KEPT_LINES:
                        current.output.append(line)
            except TimeoutError:
                hung = True
        if self.stopping.is_set():
            return cases

        ending = f"no answer in {self.timeout:g} s" if hung else _describe_exit(process.returncode)
        if current is start_up and process.returncode != 0:
            raise RunError(f"{self.program} ended before its first case ({ending}):\n"
                           + "\n".join(current.output[-10:]))
        if not current.result:
            current.end(Status.TIMEOUT if hung else Status.CRASH, ending)
        elif process.returncode < 0 and not current.result.status.failed:
            current.end(Status.TIMEOUT if hung else Status.CRASH, f"{ending}, after its result")
        finish()
        return cases

    def _keep_failure_logs(self, cases: list[_Case], qpa_path: Path) -> None:
        failed = [case for case in cases if case.result and case.result.status.failed]
        if not failed:
            return
        qpa = qpa_path.read_text("utf-8", "replace") if qpa_path.exists() else ""
        parts = (part.partition("\n") for part in qpa.split("#beginTestCaseResult "))
        sections = {name: text for name, _, text in parts}
        for case in failed:
            self.log_path(case.name).write_text(
                "\n".join([*case.output, sections.get(case.name, "")]), encoding="utf-8")

    def log_path(self, case: str) -> Path:
        return self.log_folder / f"{case.replace('/', '_')[-240:]}.log"

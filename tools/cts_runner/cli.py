"""The command line, and the course of a run."""

import argparse
import math
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from . import RunError
from .catalogue import Catalogue
from .deqp import Deqp
from .expectations import LISTS, Expectations, read_lines
from .report import Progress, print_comparison, print_summary, write_junit
from .results import Result, Status, read_results, write_results
from .selection import (in_order, read_suites, select_cases, split_by_group, take_sample,
                        take_sample_of_each_group, take_shard)

ROOT = Path(__file__).resolve().parents[2]

# Each process first builds the tree of every top-level group that it touches, for seconds, so
# batches are few and long, and none spans two groups.
BATCHES_PER_JOB = 3
MIN_BATCH, MAX_BATCH = 20, 4000

EXIT_UNEXPECTED, EXIT_ERROR, EXIT_INTERRUPTED = 1, 2, 130


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError(f"'{text}' is not a positive whole number")
    return int(text)


def _shard(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"(\d+)/(\d+)", text)
    if not match or not 1 <= int(match[1]) <= int(match[2]):
        raise argparse.ArgumentTypeError(f"'{text}' is not I/N with I from 1 to N")
    return int(match[1]), int(match[2])


def _parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tools/cts", description="Runs the Khronos CTS on Tuff.")
    add = parser.add_argument
    add("deqp_vk", nargs="?", type=Path, help="the path of your deqp-vk")
    add("cases", nargs="*", help="suites, patterns such as 'dgc.nv.*', and '!PATTERN' to leave out")
    add("--suites", action="store_true", help="show the suites, and stop")
    add("--list", action="store_true", help="show the chosen cases, and stop")
    add("--case-list", type=Path, metavar="FILE", help="also take the cases in FILE, one a line")
    add("--sample", type=_positive, metavar="N", help="take N of the cases at random")
    add("--sample-each", type=_positive, metavar="N",
        help="take N at random from each top-level group")
    add("--seed", type=int, default=0, help="of the samples (0)")
    add("--shard", type=_shard, metavar="I/N", help="take the Ith of N equal parts, from 1")
    add("--rerun", action="store_true",
        help="run again only what was unexpected in the output folder, and keep its other results")
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--compute-only", action="store_true",
                      help="use the CTS's mode in which a case that draws is not supported")
    mode.add_argument("--graphics", action="store_true", help="let cases draw, as by default")
    add("--manifest", type=Path, help="the driver to test (Tuff, built first)")
    add("--compile", choices=["auto", "first", "never"],
        help="sets TUFF_COMPILE; few cases run for long enough to be compiled under auto")
    add("--launcher", type=shlex.split, default=[], metavar="COMMAND",
        help="start deqp-vk through COMMAND, which chooses the driver unless --manifest does")
    add("--deqp-argument", action="append", default=[], metavar="=--deqp-OPTION",
        help="pass this on; may be repeated")
    add("--jobs", "-j", type=_positive, default=len(os.sched_getaffinity(0)),
        help="processes at once (one a core)")
    add("--timeout", type=_positive, default=120, metavar="SECONDS", help="for one case (120)")
    add("--baseline", type=Path, default=LISTS / "fails.txt", metavar="FILE",
        help="expected failures (tests/cts/fails.txt)")
    add("--skips", type=Path, default=LISTS / "skips.txt", metavar="FILE",
        help="cases not to run (tests/cts/skips.txt)")
    add("--compare", type=Path, metavar="FILE",
        help="report how many of the passes in another run's results.csv pass in this one")
    add("--output", "-o", type=Path, default=ROOT / "build" / "cts", metavar="FOLDER",
        help="for results.csv, junit.xml and the failures' logs (build/cts)")
    options = parser.parse_intermixed_args()
    chosen = bool(options.cases or options.case_list)
    if not options.suites and not (options.deqp_vk and (chosen or options.rerun)):
        parser.error("name a deqp-vk, and a suite or a pattern")
    if options.rerun and chosen:
        parser.error("--rerun takes its cases from the output folder, so name none")
    return options


def _open_deqp(options: argparse.Namespace) -> Deqp:
    if not (options.deqp_vk.is_file() and os.access(options.deqp_vk, os.X_OK)):
        raise RunError(f"{options.deqp_vk} is not a program; docs/cts.md says how to get deqp-vk")
    manifest = options.manifest
    if not manifest and not options.launcher:
        if subprocess.run([ROOT / "tools" / "run", "true"], check=False).returncode != 0:
            raise RunError("Tuff did not build")
        manifest = ROOT / "build" / "tuff_icd.json"
    environment = dict(os.environ)
    if options.compile:
        environment["TUFF_COMPILE"] = options.compile
    if manifest:
        path = str(manifest.resolve(strict=True))
        environment.update(VK_DRIVER_FILES=path, VK_ICD_FILENAMES=path)
    if options.launcher:  # it will start in another folder
        program = shutil.which(options.launcher[0])
        if not program:
            raise RunError(f"the launcher {options.launcher[0]} is not a program")
        options.launcher[0] = os.path.abspath(program)
    compute_only = f"--deqp-compute-only={'enable' if options.compute_only else 'disable'}"
    return Deqp(options.deqp_vk.resolve(), options.launcher, [compute_only, *options.deqp_argument],
                environment, options.timeout, options.output / "logs")


def _choose_cases(options: argparse.Namespace, deqp: Deqp, again: list[str]) -> list[str]:
    suites = read_suites(LISTS / "suites.ini")
    cases = again + select_cases(Catalogue(deqp), options.cases, suites, options.seed, options.jobs)
    if options.case_list:
        cases += [line for line in read_lines(options.case_list) if line and line[0] != "#"]
    cases = in_order(cases)
    if not cases and not options.rerun:
        raise RunError("no case is left to run")
    if options.sample_each:
        cases = take_sample_of_each_group(cases, options.sample_each, options.seed)
    if options.sample:
        cases = take_sample(cases, options.sample, options.seed)
    return take_shard(cases, *options.shard) if options.shard else cases


def _run_all(deqp: Deqp, cases: list[str], jobs: int, progress: Progress) -> None:
    size = min(max(math.ceil(len(cases) / (jobs * BATCHES_PER_JOB)), MIN_BATCH), MAX_BATCH)
    with ThreadPoolExecutor(jobs) as pool:
        try:
            batches = [pool.submit(deqp.run_cases, group[first:first + size], progress.add)
                       for group in split_by_group(cases) for first in range(0, len(group), size)]
            for batch in as_completed(batches):
                batch.result()
        finally:
            deqp.stopping.set()


def _run(options: argparse.Namespace) -> int:
    expectations = Expectations(options.baseline, options.skips)
    deqp = _open_deqp(options)
    results_path = options.output / "results.csv"
    results = {r.case: r for r in read_results(results_path)} if options.rerun else {}
    other_results = read_results(options.compare) if options.compare else None
    cases = _choose_cases(options, deqp,
                          [r.case for r in results.values() if expectations.surprise(r)])
    if options.list:
        print(*cases, sep="\n")
        return 0

    deqp.log_folder.mkdir(parents=True, exist_ok=True)
    progress = Progress(len(cases), expectations)
    to_run = []
    for case in cases:
        deqp.log_path(case).unlink(missing_ok=True)
        results[case] = Result(case, Status.MISSING, detail="the run was stopped")
        if reason := expectations.reason_to_skip(case):
            progress.add(Result(case, Status.SKIP, detail=reason))
        else:
            to_run.append(case)
    try:
        _run_all(deqp, to_run, options.jobs, progress)
    finally:
        results.update((result.case, result) for result in progress.results)
        ordered = [results[case] for case in sorted(results)]
        write_results(results_path, ordered)
        write_junit(options.output / "junit.xml", ordered, expectations)

    if options.rerun:
        print(f"Ran {len(cases)} again; the counts include the earlier results.")
    if other_results is not None:
        print_comparison(ordered, other_results)
    print_summary(ordered, expectations)
    return EXIT_UNEXPECTED if any(map(expectations.surprise, ordered)) else 0


def main() -> int:
    options = _parse_arguments()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        if options.suites:
            for name, patterns in read_suites(LISTS / "suites.ini").items():
                print(f"{name}: {' '.join(patterns)}")
            return 0
        return _run(options)
    except BrokenPipeError:  # as in `--list | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return EXIT_ERROR
    except (RunError, OSError) as error:
        print(f"cts: {error}", file=sys.stderr)
        return EXIT_ERROR
    except KeyboardInterrupt:
        print("\ncts: stopped; --rerun runs the rest", file=sys.stderr)
        return EXIT_INTERRUPTED

#!/usr/bin/env python3
"""Runs shader tests, from files or from seeds, and reports them as TAP."""

import argparse
import os
import re
import shlex
import sys
from pathlib import Path

from client import Failure, Server
from random_shader import RandomShader
from script import Job

ROOT = Path(__file__).resolve().parents[2]
SUBGROUP_SIZES = [4, 8, 16, 32, 64, 128]
ORACLE = "TUFF_DEBUG=interpret"
# What expect_same_bits() compares with.
PLAINEST = "TUFF_COMPILE=never TUFF_ISA=sse4.2 TUFF_THREADS=1"
SETTINGS = [f"{ORACLE} TUFF_SUBGROUP_SIZE=8", ORACLE,
            *(f"TUFF_SUBGROUP_SIZE={size}" for size in SUBGROUP_SIZES),
            "TUFF_ISA=avx2", "TUFF_ISA=sse4.2 TUFF_SUBGROUP_SIZE=16"]


def join_settings(*settings):
    """TUFF_DEBUG's flags add up. Of any other option, the last value holds."""
    values = {}
    for word in " ".join(settings).split():
        name, _, value = word.partition("=")
        values[name] = f"{values[name]},{value}" if name == "TUFF_DEBUG" in values else value
    return " ".join(f"{name}={value}" for name, value in values.items())


def in_each_tier(settings, modes):
    """A setting that already says what runs the shader stays as it is."""
    return [each for setting in settings for each in (
        [setting] if ORACLE in setting or "TUFF_COMPILE=" in setting
        else [f"{setting} TUFF_COMPILE={mode}" for mode in modes])]


class Test:
    def __init__(self, server, oracle, name, source):
        self.server, self.oracle, self.name, self.source = server, oracle, name, source
        self.jobs = {}
        self.reference_outputs = {}
        self.spirv = None

    def job(self, subgroup_size):
        key = subgroup_size if re.search(r"\bS\b", self.source) else None
        if key not in self.jobs:
            self.jobs[key] = Job(self.source, self.name, subgroup_size)
        return self.jobs[key]

    def run_once(self, server, setting):
        self.spirv = server.load_shader(self.source, self.name.endswith(".spvasm"),
                                        self.job(32).minor_version)
        setting = join_settings("TUFF_CACHE=off", setting, self.job(32).environment)
        subgroup_size = server.choose_device(setting)
        job = self.job(subgroup_size)
        result, messages, outputs = server.run(job)
        job.check_messages(result, messages)
        return subgroup_size, outputs

    def ask_reference(self, subgroup_size):
        """The buffers as the oracle leaves them, or the quick tier for expect_same_bits()."""
        key = subgroup_size if "subgroup" in self.source.lower() else None
        if key not in self.reference_outputs:
            server, setting = ((self.oracle, ORACLE) if self.job(32).reference == "oracle"
                               else (self.server, PLAINEST))
            setting += f" TUFF_SUBGROUP_SIZE={subgroup_size}"
            try:
                self.reference_outputs[key] = self.run_once(server, setting)[1]
            except Failure as failure:
                raise Failure(f"under {setting}, {failure}") from None
        return self.reference_outputs[key]

    def failures(self, settings):
        for setting in settings:
            try:
                job = self.job(32)
                if ORACLE in setting and (job.reference or not job.suits_oracle):
                    continue
                size, outputs = self.run_once(self.server, setting)
                self.job(size).check_buffers(outputs, job.reference and self.ask_reference(size))
            except Failure as failure:
                yield setting, failure
                if not self.spirv:
                    return


def parse_arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("paths", nargs="*", type=Path, help="test files, or folders of them")
    add("--seeds", type=lambda text: range(*map(int, text.split(":"))), default=range(0),
        metavar="FIRST:END", help="also run the random shaders of these seeds")
    add("--setting", action="append", metavar="'NAME=VALUE...'",
        help="run under these options instead of the usual ten; may be repeated")
    add("--compile", type=lambda text: text.split(","), default=["first", "never"], metavar="MODES",
        help="the values of TUFF_COMPILE to run each setting under, between commas (first,never)")
    add("--spread", action="store_true",
        help="run each seed under one of the settings, taken in turn, instead of all")
    add("--keep-failures", type=Path, metavar="FOLDER",
        help="save each failing test there, with its SPIR-V")
    add("--keep-all", action="store_true", help="save the passing ones too")
    add("--reduce", action="store_true", help="shrink a failing random shader before saving it")
    add("--server", type=shlex.split, default=[ROOT / "build/tests/tuff-shader-server"],
        metavar="COMMAND")
    add("--oracle", type=shlex.split, metavar="COMMAND",
        help="a server on another driver, to take the oracle's place")
    options = parser.parse_args()
    if not options.paths and not options.seeds:
        parser.error("name some files or seeds")
    return options


def run_test(options, server, oracle, item):
    """`item` is a file or a seed. Returns the test's name and its failures."""
    shader = RandomShader(item) if isinstance(item, int) else None
    name = f"random_{item}.comp" if shader else item.name
    test = Test(server, oracle, name, shader.source() if shader else item.read_text("utf-8"))
    settings = options.setting or SETTINGS
    if shader and options.spread:
        compiled = [setting for setting in settings if ORACLE not in setting]
        settings = [compiled[item % len(compiled)]]
    failures = list(test.failures(in_each_tier(settings, options.compile)))
    if failures and shader and options.reduce and test.spirv:
        first = [failures[0][0]]
        shader.reduce(lambda source: any(Test(server, oracle, name, source).failures(first)))
        test = Test(server, oracle, name, shader.source())
        failures += test.failures(first)
    if options.keep_failures and (failures or options.keep_all):
        options.keep_failures.mkdir(parents=True, exist_ok=True)
        path = options.keep_failures / name
        path.write_text(test.source, encoding="utf-8")
        path.with_suffix(".spv").write_bytes(test.spirv or b"")
    return name, failures


def main():
    options = parse_arguments()
    os.environ.setdefault("VK_ICD_FILENAMES", str(ROOT / "build/tuff_icd.json"))
    files = [file for path in options.paths
             for file in (sorted(path.iterdir()) if path.is_dir() else [path])]
    server = Server(options.server)
    oracle = Server(options.oracle) if options.oracle else server
    print(f"1..{len(files) + len(options.seeds)}")
    failed = False
    for number, item in enumerate([*files, *options.seeds], 1):
        name, failures = run_test(options, server, oracle, item)
        failed |= bool(failures)
        print(f"{'not ok' if failures else 'ok'} {number} - {name}")
        for setting, failure in failures:
            print(f"# {setting}: " + str(failure).strip().replace("\n", "\n# "))
        sys.stdout.flush()
    return 1 if any([server.close(), oracle.close(), failed]) else 0


if __name__ == "__main__":
    sys.exit(main())

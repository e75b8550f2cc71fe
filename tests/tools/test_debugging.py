"""The switches that write for other tools, on the demo, whose path is the argument."""

import json
import os
import re
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import tap

DEMO = [os.path.abspath(sys.argv[1]), "--size=96x64"]
COSTLY = Path(__file__).parents[2] / "tools/demo/costly.comp"


class DebuggingTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def run_with(self, command, **options):
        with subprocess.Popen(command, cwd=self.folder, env={**os.environ, **options}, text=True,
                              stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
            output, errors = process.communicate()
        self.assertEqual(process.returncode, 0, errors)
        return output, errors, process.pid

    def test_the_checkers_pass_the_demo_and_leave_its_pixels(self):
        self.run_with(DEMO)
        picture = (self.folder / "tuff-demo.png").read_bytes()
        for way in [], ["--ext"], ["--direct"]:
            _, errors, _ = self.run_with(DEMO + way, TUFF_DEBUG="bounds,sync,races,poison,strict",
                                         TUFF_SCHEDULE="shuffle:7")
            self.assertEqual(errors, "")
            self.assertEqual((self.folder / "tuff-demo.png").read_bytes(), picture)

    def test_each_sequence_is_decoded(self):
        output, errors, _ = self.run_with(DEMO, TUFF_DEBUG="dgc")
        numbers = re.findall(r'sequence (\d+): pipeline "(?:cheap|costly).comp", '
                             r"groups \(\d+, \d+, 1\), push constants(?: [0-9a-f]{8})+\.", errors)
        count = int(re.search(r"sequences: (\d+)", output)[1])
        self.assertEqual(sorted(set(map(int, numbers))), list(range(count)))

    def test_the_trace_has_every_kind_of_event(self):
        _, errors, pid = self.run_with(DEMO, TUFF_DEBUG="trace")
        self.assertIn(f"tuff-trace-{pid}.json", errors)
        events = json.loads((self.folder / f"tuff-trace-{pid}.json").read_text("utf-8"))
        self.assertEqual(events[0]["args"], {"version": 1})
        self.assertLessEqual({"submit", "queue", "command", "dispatch", "compile", "state"},
                             {event.get("cat") for event in events})
        self.assertIn('pipeline "classify.comp"', {event["name"] for event in events})

    def test_a_trace_that_cannot_be_written_costs_only_a_warning(self):
        _, errors, _ = self.run_with(DEMO, TUFF_DEBUG="trace", TUFF_TRACE_FILE="no/such/file")
        self.assertRegex(errors, r"^tuff: TUFF_DEBUG=trace: cannot write to no/such/file: ")

    def test_perf_is_told_the_names(self):
        listing = Path(f"/tmp/perf-{self.run_with(DEMO, TUFF_DEBUG='perf')[2]}.map")
        self.addCleanup(listing.unlink)
        self.assertRegex(listing.read_text("utf-8"),
                         r'(?m)^[0-9a-f]+ [0-9a-f]{2,} pipeline "costly.comp"$')

    @unittest.skipIf("SANITIZED" in os.environ, "LeakSanitizer cannot run under a debugger")
    def test_gdb_stops_at_a_line_of_glsl(self):
        line = COSTLY.read_text("utf-8").partition("colour +=")[0].count("\n") + 1
        commands = ["set breakpoint pending on", f"break costly.comp:{line}", "run", "backtrace"]
        output, _, _ = self.run_with(
            ["gdb", "-nx", "-batch", "-iex=set debuginfod enabled off",
             *(f"-ex={text}" for text in commands), "--args", *DEMO], TUFF_DEBUG="gdb")
        self.assertRegex(output, rf"#0 .*costly.comp \(\) at .*costly.comp:{line}\n")
        self.assertRegex(output, r"#\d+ .*run_units")


if __name__ == "__main__":
    tap.main()

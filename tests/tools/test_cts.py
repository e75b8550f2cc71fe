"""tools/cts, as a user runs it, against a mock deqp-vk."""

import csv
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

import tap

HERE = Path(__file__).resolve().parent


class CtsTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        for name in "icd.json", "fails.txt", "skips.txt":
            (self.folder / name).touch()

    def cts(self, *arguments, status, **environment):
        # The mock starts often, and this finds the interpreter without a version manager's shim.
        path = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
        done = subprocess.run(
            [sys.executable, HERE.parents[1] / "tools/cts", HERE / "mock_deqp_vk.py",
             "--manifest=icd.json", "--baseline=fails.txt", "--skips=skips.txt", "--output=out",
             *arguments],
            cwd=self.folder, capture_output=True, text=True, timeout=50, check=False,
            env={**os.environ, "PATH": path, "XDG_CACHE_HOME": str(self.folder),
                 "MOCK_CALLS": str(self.folder / "calls"), **environment})
        self.assertEqual(done.returncode, status, done.stderr)
        self.assertNotIn("Traceback", done.stderr)
        return done

    def listed(self, *arguments):
        return self.cts("--list", *arguments, status=0).stdout.split()

    def statuses(self):
        with open(self.folder / "out/results.csv", newline="") as file:
            return {row["case"].split(".")[2]: row["status"] for row in csv.DictReader(file)}

    def test_every_case_gets_a_result_through_crashes(self):
        output = self.cts("bad", status=1).stdout
        self.assertEqual(self.statuses(), {
            "a": "Pass", "b": "Fail", "c": "Crash", "d": "Pass", "e": "Fail", "f": "NotSupported",
            "g": "Warn", "h": "Crash", "i": "Pass"})
        self.assertIn("9 cases: Pass 3, Warn 1, NotSupported 1, Fail 2, Crash 2;", output)
        self.assertIn("1  No graphics\n", output)

    def test_a_hang_times_out_and_the_run_goes_on(self):
        self.cts("slow", "--timeout=1", status=1)
        self.assertEqual(self.statuses(), {"a": "Timeout", "b": "Pass"})

    def test_a_crash_after_the_last_result_counts(self):
        self.cts("late", status=1)
        self.assertEqual(self.statuses(), {"a": "Crash"})

    def test_parallel_jobs_run_each_case_once(self):
        self.assertIn("[100/100,", self.cts("good", "--jobs=4", status=0).stderr)
        self.assertEqual(list(self.statuses().values()), ["Pass"] * 100)

    def test_the_tier_can_be_chosen(self):
        self.cts("bad.a", "--compile=never", status=0, TUFF_COMPILE="first")
        self.assertEqual((self.folder / "mode").read_text(), "never")

    def test_cases_draw_unless_told_not_to(self):
        self.cts("bad.a", "--graphics", status=0)
        self.cts("bad.a", "--compute-only", status=0, MOCK_COMPUTE_ONLY="enable")
        self.assertIn("not allowed with",
                      self.cts("bad.a", "--compute-only", "--graphics", status=2).stderr)

    def test_a_failure_keeps_its_own_log(self):
        self.cts("bad.a", "bad.b", status=1)
        [log] = (self.folder / "out/logs").iterdir()
        self.assertIn("log of dEQP-VK.bad.b.fail", log.read_text())
        self.assertNotIn("bad.a.pass", log.read_text())

    def test_listed_failures_and_skips_are_expected(self):
        (self.folder / "fails.txt").write_bytes(
            b"\xef\xbb\xbf# It draws.\r\ndEQP-VK.bad.b.fail,Fail\r\ndEQP-VK.bad.c.crash, Crash\r\n")
        (self.folder / "skips.txt").write_text("# Too slow.\nbad\\.[eh]\\.\n", encoding="utf-16")
        self.assertIn("2 failed as expected, 0 unexpected", self.cts("bad", status=0).stdout)
        self.assertEqual(self.statuses()["e"], "Skip")

    def test_a_listed_failure_that_ends_otherwise_is_unexpected(self):
        (self.folder / "fails.txt").write_text(
            "# Why.\ndEQP-VK.bad.a.pass,Fail\ndEQP-VK.bad.c.crash,Fail\n")
        output = self.cts("bad.a", "bad.c", status=1).stdout
        self.assertIn("Pass, but listed as Fail", output)
        self.assertIn("Crash, but listed as Fail", output)

    def test_a_listed_failure_may_be_unsupported(self):
        (self.folder / "fails.txt").write_text("# Why.\ndEQP-VK.bad.f.unsupported,Fail\n")
        self.assertIn("NotSupported 1; 0 failed as expected", self.cts("bad.f", status=0).stdout)

    def test_a_users_lists_need_no_reasons(self):
        (self.folder / "fails.txt").write_text(
            "dEQP-VK.bad.b.fail,Fail\n\ndEQP-VK.bad.c.crash,Crash,0.25\n")
        (self.folder / "skips.txt").write_text("bad\\.[eh]\\.\n")
        self.assertIn("2 failed as expected, 0 unexpected", self.cts("bad", status=0).stdout)
        self.assertEqual(self.statuses()["e"], "Skip")

    def test_our_own_lists_need_reasons(self):
        root = self.folder / "copy"
        shutil.copytree(HERE.parents[1] / "tools/cts_runner", root / "tools/cts_runner")
        shutil.copytree(HERE.parent / "cts", root / "tests/cts")
        (root / "tests/cts/fails.txt").write_text("# Why.\na,Fail\n\nb,Fail\n")
        done = subprocess.run(
            [sys.executable, shutil.copy(HERE.parents[1] / "tools/cts", root / "tools"),
             HERE / "mock_deqp_vk.py", "--manifest=icd.json", "good"],
            cwd=self.folder, capture_output=True, text=True, check=False,
            env={**os.environ, "XDG_CACHE_HOME": str(self.folder),
                 "MOCK_CALLS": str(self.folder / "calls")})
        self.assertIn("fails.txt:4: give this entry's reason", done.stderr)

    def test_bad_lists_are_refused_with_their_line(self):
        for name, text, message in [
            ("fails.txt", "# Why.\na,Pass\n", "fails.txt:2: write CASE,STATUS"),
            ("skips.txt", "# Why.\n(\n", "skips.txt:2: not a regular expression"),
        ]:
            (self.folder / name).write_text(text)
            self.assertIn(message, self.cts("good", status=2).stderr)
            (self.folder / name).write_text("")

    def test_patterns_choose_and_leave_out(self):
        self.assertEqual(self.listed("dEQP-VK.bad.*.pass", "s*.b", "!*.d"),
                         ["dEQP-VK.bad.a.pass", "dEQP-VK.bad.i.pass", "dEQP-VK.slow.b.pass"])

    def test_a_pattern_that_matches_nothing_is_an_error(self):
        self.assertIn("'good.typo' is no suite", self.cts("bad", "good.typo", status=2).stderr)

    def test_shards_part_the_cases(self):
        shards = [self.listed("good", f"--shard={index}/3") for index in (1, 2, 3)]
        self.assertEqual([len(shard) for shard in shards], [34, 33, 33])
        self.assertEqual(sorted(sum(shards, [])), self.listed("good"))
        self.assertIn("from 1 to N", self.cts("good", "--shard=0/3", status=2).stderr)

    def test_a_sample_depends_on_its_seed_alone(self):
        sample = self.listed("good", "--sample=10")
        self.assertEqual(len(set(sample)), 10)
        self.assertEqual(sample, self.listed("good", "--sample=10"))
        self.assertNotEqual(sample, self.listed("good", "--sample=10", "--seed=1"))

    def test_each_group_gives_the_sample_that_it_would_alone(self):
        sample = self.listed("good", "late", "draw", "--sample-each=5", "--seed=3")
        self.assertEqual(sample, [*self.listed("draw", "--sample=5", "--seed=3"),
                                  *self.listed("good@5", "--seed=3"),
                                  "dEQP-VK.late.a.crash_at_exit"])
        self.assertEqual(len(sample), 11)

    def test_each_group_has_its_counts(self):
        output = self.cts("good@3", "bad.a", "bad.b", status=1).stdout
        self.assertIn("\nbad: Pass 1, Fail 1; 1 unexpected,", output)
        self.assertIn("\ngood: Pass 3; 0 unexpected,", output)

    def test_a_run_is_compared_with_another(self):
        self.cts("bad.a", "bad.b", "bad.f", "bad.e", "good@2", status=1,
                 MOCK_MENDED="fail unsupported")
        (self.folder / "out/results.csv").rename(self.folder / "other.csv")
        output = self.cts("bad.a", "bad.d", "bad.f", "bad.e", "good@2", "--compare=other.csv",
                          status=1).stdout
        self.assertIn("other run, by cause:\n       1  NotSupported: No graphics\n", output)
        self.assertIn("  bad: 1 of 2 (50%)\n  good: 2 of 2 (100%)\n  in all: 3 of 4 (75%)", output)

    def test_suites_take_what_this_deqp_has(self):
        self.assertEqual(self.listed("dgc"), ["dEQP-VK.dgc.nv.pass"])
        self.assertEqual(self.listed("generated_draws"), ["dEQP-VK.dgc.ext.graphics.draw.pass"])
        self.assertIn("'geometry' is no suite and matches", self.cts("geometry", status=2).stderr)

    def test_the_quick_suite_samples_whole_groups(self):
        done = self.cts("--list", "quick", status=0)
        self.assertEqual(done.stdout.split(), self.listed("dgc.*", "draw@1000"))
        self.assertIn("has no tessellation", done.stderr)

    def test_a_damaged_list_is_made_again(self):
        cases = self.listed("good")
        [kept] = self.folder.glob("tuff-cts/*/good.txt.gz")
        kept.write_bytes(kept.read_bytes()[:-20])
        self.assertEqual(self.listed("good"), cases)

    def test_a_group_is_listed_once_and_the_manifest_is_passed_on(self):
        self.listed("good")
        self.listed("good.n001")
        self.assertEqual((self.folder / "calls").read_text(),
                         f"stdout-caselist {self.folder.resolve() / 'icd.json'}\n")

    def test_rerun_takes_only_the_unexpected(self):
        self.cts("bad.a", "bad.b", status=1)
        self.assertIn("Ran 1 again", self.cts("--rerun", status=0, MOCK_MENDED="fail").stdout)
        self.assertEqual(self.statuses(), {"a": "Pass", "b": "Pass"})

    def test_an_unknown_case_in_a_case_list_is_missing(self):
        (self.folder / "cases").write_text("dEQP-VK.bad.a.pass\ndEQP-VK.bad.z.gone\n")
        self.cts("--case-list=cases", status=1)
        self.assertEqual(self.statuses(), {"a": "Pass", "z": "Missing"})

    def test_a_deqp_that_cannot_start_stops_the_run(self):
        self.assertIn("no driver", self.cts("good", status=2, MOCK_NO_DRIVER="1").stderr)

    def test_junit_keeps_text_as_text(self):
        self.cts("bad.a", "bad.b", "bad.f", status=1)
        suite = ElementTree.parse(self.folder / "out/junit.xml").find("testsuite")
        self.assertEqual([suite.get(n) for n in ("tests", "failures", "skipped")], ["3", "1", "1"])
        self.assertIn("<b>1 & 2</b>", suite.find("*/failure").get("message"))


if __name__ == "__main__":
    tap.main()

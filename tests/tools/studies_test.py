"""Tests `ebb explore`, `ebb order` and `--html` as a user meets them: studies_test.py EBB [TEST]..."""
import csv
import json
import math
import os
import re
import signal
import statistics
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

from browser import Browser

EBB = sys.argv.pop(1)
MODEL = Path(__file__).with_name("survey.ebb")
HOSTILE = """=1+1</td></svg><script>document.title='hit'</script><img src=x> it's & "q" $(id)"""


class Case(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="ebb studies ")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def ebb(self, command, *options, status=0):
        done = subprocess.run([EBB, command, MODEL, *map(str, options)], cwd=self.folder, capture_output=True,
                              text=True, check=False)
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def rows(self, name):
        with (self.folder / name).open(newline="") as file:
            return list(csv.DictReader(file))

    def json(self, name):
        return json.loads((self.folder / name).read_text())


class Explore(Case):
    def price(self, *options):
        self.ebb("explore", "--csv", "all.csv", "--runs", "runs.csv", *options)
        row = self.rows("all.csv")[0]
        return {key: float(value or "nan") for key, value in row.items() if key != "statistic"}

    def test_the_interval_is_students_over_the_runs_that_a_user_would_make(self):
        for seeds, quantile in (2, 12.706205), (5, 2.776445), (10, 2.262157), (121, 1.979930):
            found = self.price("--seeds", seeds, "--seed", 7)
            values = [float(row["price"]) for row in self.rows("runs.csv")]
            margin = quantile * statistics.stdev(values) / math.sqrt(seeds)
            self.assertAlmostEqual(found["mean"], statistics.mean(values))
            self.assertAlmostEqual(found["low"], found["mean"] - margin, 4)
            self.assertAlmostEqual(found["high"], found["mean"] + margin, 4)
        self.ebb("run", "--seed", 9, "--report", "one.json")
        self.assertEqual(self.rows("runs.csv")[2]["digest"], self.json("one.json")["digest"])

    def test_it_finds_the_share_of_the_variance_that_ties_have(self):
        for noise in 0, 1, 3:
            found = self.price("--seeds", 400, "--tie-seeds", 2, "-p", f"noise={noise}")
            self.assertAlmostEqual(found["tie_sd"], 1, delta=0.06)
            self.assertAlmostEqual(found["tie_share"], 1 / (1 + noise**2), delta=0.1 if noise < 3 else 0.04)
            self.assertLess(abs(found["mean"]), found["high"] - found["low"])
        self.assertEqual(self.rows("all.csv")[1]["tie_share"], "0")
        self.assertGreater(self.price("--seeds", 1, "--tie-seeds", 30)["high"], self.price("--seeds", 1)["mean"])

    def test_sweeps_make_a_grid_whatever_the_jobs(self):
        grid = ["--sweep", "shift=-0.1:0.2:0.1", "--sweep", "weights=[1,2],[4]", "-p", "noise=0", "--seeds", 2]
        self.assertEqual(self.ebb("explore", *grid, "--jobs", 1).stdout,
                         self.ebb("explore", *grid, "--jobs", 5, "--csv", "all.csv").stdout)
        means = {(row["shift"], row["weights"], row["statistic"]): row["mean"] for row in self.rows("all.csv")}
        self.assertEqual(len(means), 4 * 2 * 3)
        self.assertEqual((means["0", "[1,2]", "weight"], means["-0.1", "[4]", "weight"]), ("3", "4"))
        self.assertEqual((means["0.2", "[4]", "price"], means["0.2", "[4]", "distances"]), ("-0.8", ""))

    def test_a_failed_run_comes_with_its_command_and_the_others_are_kept(self):
        done = self.ebb("explore", "-p", "frailty=0.3", "-p", f"label={HOSTILE}", "--sweep", "shift=1,2",
                        "--tie-seeds", 2, "--csv", "all.csv", "--runs", "runs.csv", status=3)
        failed = [row for row in self.rows("runs.csv") if row["status"] == "3"]
        commands = re.findall(r"to repeat it: (.*)", done.stderr)
        self.assertTrue(0 < len(commands) == len(failed) < 20)
        self.assertEqual(int(self.rows("all.csv")[0]["runs"]), 20 - len(failed) // 2)
        again = subprocess.run(commands[0], shell=True, capture_output=True, text=True, check=False)
        self.assertEqual(again.returncode, 3)
        self.assertIn(f"frail {HOSTILE}", again.stderr)
        refused = self.ebb("explore", "--sweep", "shift=1,100", status=2).stderr
        self.assertEqual(refused.count("requires shift < 100"), 1)

    def start_with_an_endless_point(self):
        self.ebb("run", "-q")
        explorer = subprocess.Popen([EBB, "explore", MODEL, "--sweep", "runners=0,1", "--seeds=1", "--jobs=1",
                                     "--until=inf", "--runs", "runs.csv"], cwd=self.folder, text=True,
                                    stdout=subprocess.PIPE, stderr=subprocess.PIPE)
        self.addCleanup(explorer.kill)
        for _ in range(3000):
            time.sleep(0.01)
            for stat in Path("/proc").glob("[0-9]*/stat"):
                try:
                    fields = stat.read_text().rpartition(")")[2].split()
                except OSError:
                    continue
                if int(fields[1]) == explorer.pid and int(fields[11]) > 10:  # A child that has run for a while.
                    return explorer, int(stat.parent.name)
        self.fail("the endless run did not start")

    def test_a_killed_run_loses_only_itself(self):
        explorer, child = self.start_with_an_endless_point()
        os.kill(child, signal.SIGKILL)
        self.assertIn("ended by signal 9", explorer.communicate()[1])
        self.assertEqual([row["status"] for row in self.rows("runs.csv")], ["0", "4"])

    def test_an_interruption_keeps_the_finished_runs_and_leaves_no_process(self):
        explorer, child = self.start_with_an_endless_point()
        explorer.send_signal(signal.SIGINT)
        self.assertIn("1 of 2 runs", explorer.communicate()[0])
        self.assertEqual(explorer.returncode, 130)
        self.assertEqual(len(self.rows("runs.csv")), 1)
        self.assertFalse(Path(f"/proc/{child}").exists())

    def test_text_stays_text_in_csv(self):
        self.ebb("explore", "--sweep", 'label==cmd,"a,b"', "--seeds", 1, "--runs", "runs.csv")
        self.assertEqual([row["label"] for row in self.rows("runs.csv")], ["'=cmd", "a,b"])

    def test_bad_options_are_refused_before_any_run(self):
        for options, message in [(["--sweep", "shift=1,x"], "not 'x'"), (["--sweep", "shift=3:1"], "do not lead"),
                                 (["--sweep", "shift=0:1:0"], "do not lead"), (["--sweep", "shfit=1"], "no parameter"),
                                 (["--sweep", "runners=0:1:0.5"], "whole number"), (["--sweep", "shift"], "a,b,c"),
                                 (["--sweep", "shift=1", "--sweep", "shift=2"], "twice"),
                                 (["--sweep", "weights=[1,2"], "not closed"), (["-p", "shift=1,2"], "--sweep"),
                                 (["--seeds", 1e6, "--tie-seeds", 2], "over 1,000,000"), (["--seeds", 0], "from 1"),
                                 (["--tie-seeds", 2, "--ties", "sender"], "has no seed"),
                                 (["--csv", "a", "--runs", "a"], "both be"), (["--runs", 20], "--seeds 20")]:
            self.assertIn(message, self.ebb("explore", *options, status=2).stderr)


class Order(Case):
    def heights(self, *options):
        self.ebb("order", "--report", "order.json", *options)
        return {name: one["height"] for name, one in self.json("order.json")["orderings"].items()}

    def test_one_token_leaves_no_parallelism_and_a_tie_at_one_entity_none(self):
        self.assertEqual(set(self.heights().values()), {2})
        self.assertIsNone(self.json("order.json")["lookahead"])

    def test_the_streamed_heights_are_those_of_the_diagrams(self):
        for options in [], ["--lookahead", 2.5, "--window", 6], ["-p", "stride=0.5", "--ties", "random", "--until", 20]:
            options = [*options, "-p", "runners=12"]
            heights = self.heights(*options)
            self.assertEqual(heights["total"], self.json("order.json")["events"])
            self.assertTrue(heights["partial"] < heights["bounded-lag"] < heights["timestamp"] < heights["total"])
            for name, height in heights.items():
                self.ebb("order", *options, "--dot", "hasse.dot", "--ordering", name)
                above, levels = {}, {}
                for low, high in re.findall(r"e(\d+) -> e(\d+)", (self.folder / "hasse.dot").read_text()):
                    self.assertNotIn(low, above.setdefault(high, set()), "an arrow that others imply")
                    above[high] |= above.get(low, set()) | {low}
                    levels[high] = max(levels.get(high, 1), levels.get(low, 1) + 1)
                self.assertEqual(max(levels.values()), height, name)

    def test_the_timestamp_height_follows_from_the_trace(self):
        self.ebb("run", "-p", "runners=12", "--trace", "trace.jsonl")
        crowds = {}
        for event in map(json.loads, (self.folder / "trace.jsonl").read_text().splitlines()):
            crowds.setdefault(event["time"], []).append((event["entity"], event["index"]))
        # Only timers have no delay, so an instant's longest chain is at one entity.
        expected = sum(max(map(crowd.count, crowd)) for crowd in crowds.values())
        self.assertEqual(self.heights("-p", "runners=12")["timestamp"], expected)
        self.assertEqual(self.json("order.json")["lookahead"], 1)
        self.assertEqual(*(self.heights("-p", "runners=12", "--window", 99)[name]
                           for name in ("partial", "time-interval")))

    def test_ten_million_events_stream_through_little_memory(self):
        heights = self.heights("-p", "runners=100", "--until", 240_000, "--memory-limit", "16M")
        self.assertGreater(heights["total"], 10_000_000)

    def test_a_large_diagram_and_a_fault_write_nothing(self):
        self.assertIn("try --until", self.ebb("order", "-p", "runners=200", "--dot", "big.dot", status=2).stderr)
        self.assertIn("frail", self.ebb("order", "-p", "frailty=1", "--report", "order.json", status=3).stderr)
        self.assertEqual(list(self.folder.iterdir()), [])


class Pages(Case):
    @classmethod
    def setUpClass(cls):
        cls.browser = Browser()
        cls.addClassCleanup(cls.browser.close)

    def show(self, name, width=1200):
        self.browser.open(self.folder / name, width)
        self.assertEqual(self.browser.requests, [(self.folder / name).as_uri()])
        self.assertEqual(self.browser.complaints, [])
        self.assertEqual(self.browser.ask("[document.title, document.querySelectorAll('script, img').length]"),
                         ["survey", 0])
        self.assertLessEqual(self.browser.ask("document.documentElement.scrollWidth"), width)
        strays = """[...document.querySelectorAll('svg *')].filter(part => {
            const own = part.getBoundingClientRect(), frame = part.closest('svg').getBoundingClientRect();
            return own.width > 0 && (own.left < frame.left - 1 || own.right > frame.right + 1 ||
                                     own.top < frame.top - 1 || own.bottom > frame.bottom + 1);
        }).map(part => part.outerHTML)"""
        self.assertEqual(self.browser.ask(strays), [])

    def parts(self, title, selector, what):
        return self.browser.ask(f"""[...[...document.querySelectorAll('figure')]
            .find(figure => figure.firstChild.textContent == '{title}').querySelectorAll('{selector}')]
            .map(part => {what})""")

    def test_a_runs_page_shows_what_its_report_holds(self):
        self.ebb("run", "-p", "runners=300", "-p", f"label={HOSTILE}", "--until", 1000, "--threads", 2,
                 "--html", "run.html", "--report", "run.json")
        self.assertLess((self.folder / "run.html").stat().st_size, 300_000)
        report = self.json("run.json")
        for width in 400, 1200:
            self.show("run.html", width)
        text = self.browser.ask("document.body.textContent")
        for part in report["digest"], f"{report['events_committed']:,}", HOSTILE, "silence: 0 rows":
            self.assertIn(part, text)
        bins = report["stats"]["distances"]["bins"]
        heights = self.parts("distances", "rect", "part.getBBox().height")
        self.assertEqual(len(heights), len(bins))
        for height, count in zip(heights, bins):
            self.assertAlmostEqual(height / max(heights), count / max(bins), delta=0.01)
        self.assertCountEqual(self.parts("laps: distance", "li", "part.textContent"), ["left", "right"])
        first, last = self.parts("laps: distance", "polyline", "[...part.points].map(point => point.y)")[0][::100][:2]
        self.assertLess(last, first)  # The distances grow.
        self.assertEqual(self.parts("Events so far", "li", "part.textContent"), ["committed", "rolled back"])
        self.assertGreater(self.parts("Progress", "polyline", "part.getBBox().height")[0], 100)

    def test_a_sweeps_bars_are_its_intervals(self):
        self.ebb("explore", "--sweep", "shift=0:4", "--sweep", "noise=1,2", "--html", "sweep.html")
        self.show("sweep.html")
        self.assertEqual(self.parts("price", "li", "part.textContent"), ["noise = 1", "noise = 2"])
        bars = self.parts("price", "path.line", "part.getBBox().height")
        self.assertEqual(len(bars), 10)
        self.assertAlmostEqual(bars[5] / bars[0], 2, delta=0.02)

    def test_failures_and_odd_values_make_a_sound_page(self):
        self.ebb("explore", "--sweep", "label=<b>,a" + "é" * 99, "-p", "frailty=0.3", "--html", "words.html", status=3)
        self.show("words.html")
        self.assertIn("frail <b>", self.browser.ask("document.querySelector('pre').textContent"))
        self.ebb("explore", "--sweep", "shift=-1e308,1e-320", "-p", "noise=0", "--html", "wide.html")
        self.show("wide.html")
        self.ebb("explore", "--seeds", 1, "--html", "one.html")
        self.show("one.html")
        self.ebb("run", "-p", "frailty=1", "-p", f"label={HOSTILE}", "--html", "fault.html", status=3)
        self.show("fault.html")
        self.assertIn(HOSTILE, self.browser.ask("document.querySelector('pre').textContent"))


unittest.main()

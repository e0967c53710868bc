"""Real MPI jobs on this machine: mpi_test.py EBB HOST_TEST"""
import json
import os
import signal
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

from mpirun import mpirun

EBB, HOST_TEST = sys.argv[1:3]
MODEL = Path(__file__).with_name("post.ebb")
SCRATCH = tempfile.TemporaryDirectory()
POST = f"{SCRATCH.name}/post"


def build(source, program):
    return subprocess.Popen([EBB, "build", "--mpi", source, "-o", program], env={**os.environ, "CXXFLAGS": "-O0"})


def setUpModule():
    other = Path(SCRATCH.name, "post.ebb")
    other.write_text(MODEL.read_text().replace("index + 7", "index + 8"))
    for builder in [build(MODEL, POST), build(other, POST + "-edited")]:
        assert builder.wait() == 0


class Jobs(unittest.TestCase):
    def setUp(self):
        self.folder = Path(tempfile.mkdtemp(dir=SCRATCH.name))

    def run_here(self, *command, **more):
        return subprocess.run(command, cwd=self.folder, capture_output=True, text=True, stdin=subprocess.DEVNULL,
                              timeout=240, **more)

    def job(self, *groups, over_tcp=False):
        """Each group is a number of ranks and their command."""
        words = [word for ranks, *command in groups for word in (":", "-n", str(ranks), *command)][1:]
        return self.run_here(*mpirun(over_tcp), "--bind-to", "none", *words)

    def expect_error(self, result, status, text):
        self.assertEqual((result.returncode, result.stderr.count("error:")), (status, 1), result.stderr)
        self.assertIn(text, result.stderr)

    def files(self, folder):
        return {path.name: path.read_bytes() for path in (self.folder / folder).iterdir()}

    def test_hosts(self):
        for ranks in (2, 3, 4):
            result = self.job((ranks, HOST_TEST, "--gtest_color=no"), over_tcp=ranks == 3)
            self.assertEqual((result.returncode, result.stdout.count("[  PASSED  ] 4")), (0, ranks), result.stdout)

    def test_files_and_digest_are_the_sequential_ones(self):
        def options(name):
            return "--out", name, "--trace", f"{name}/trace", "--report", f"{name}.json"

        alone = self.run_here(POST, "--engine", "sequential", *options("alone"))
        digest = json.loads((self.folder / "alone.json").read_text())["digest"]
        for ranks, threads, engine in [(2, 1, "auto"), (3, 1, "conservative"), (4, 2, "timewarp")]:
            result = self.job((ranks, POST, "--threads", str(threads), "--engine", engine, *options(engine)))
            self.assertEqual((result.returncode, result.stdout), (0, alone.stdout), result.stderr)
            self.assertEqual(result.stderr.count(f"{ranks} ranks of {threads} thread"), 1)
            self.assertEqual(self.files(engine), self.files("alone"))
            report = json.loads((self.folder / f"{engine}.json").read_text())
            self.assertEqual((report["digest"], report["ranks"]), (digest, ranks))

    def test_a_fault_on_the_last_rank_has_the_usual_message(self):
        alone = self.run_here(POST, "-p", "lose_from=5", "--out", "out")
        rows = self.files("out")
        (self.folder / "out/sorted.csv").unlink()
        result = self.job((3, POST, "-p", "lose_from=5", "--out", "out"))
        self.assertIn("a letter is lost", alone.stderr)
        self.assertEqual((result.returncode, result.stderr, self.files("out")), (3, alone.stderr, rows))

    def test_an_error_on_one_rank_ends_all(self):
        self.expect_error(self.job((2, POST, "-p", "hoarder=39", "--memory-limit", "50M")), 4,
                          "on rank 1: the memory limit of 50 MiB is reached")
        self.expect_error(self.job((1, POST), (1, POST, "--input", "stamps=absent.csv")), 2, "on rank 1: cannot read")
        self.expect_error(self.job((2, POST, "--until", "1e9", "--trace", "/dev/full")), 4, "cannot write '/dev/full'")

    def test_each_rank_holds_only_its_own_entities(self):
        large = "-p", "ballast=500000", "--until", "1", "--memory-limit", "100M"  # 160 MB of state.
        self.expect_error(self.run_here(POST, *large), 4, "the memory limit")
        self.assertEqual(self.job((2, POST, *large)).returncode, 0)

    def test_ranks_that_differ_are_refused(self):
        for name, price in [("cheap.csv", 1), ("dear.csv", 2)]:
            (self.folder / name).write_text(f"price\n{price}\n")
        for first, second, text in [
                ([POST], [POST + "-edited"], "differ in the model"),
                ([POST], [POST, "-p", "offices=41"], "parameter 'offices': rank 0 has 40, but rank 1 has 41"),
                ([POST, "--input", "stamps=cheap.csv"], [POST, "--input", "stamps=dear.csv"], "in input 'stamps'")]:
            self.expect_error(self.job((1, *first, "--out", "out"), (1, *second)), 2, text)
            self.assertFalse((self.folder / "out").exists())

    def test_what_needs_one_process_is_refused_by_name(self):
        self.expect_error(self.job((2, POST, "--engine", "racer")), 2, "the racer engine runs in one process")
        self.expect_error(self.job((2, POST, "--verify")), 2, "--verify runs in one process")

    def signal_the_last_rank(self, number):
        """Once rows are being written. Returns the job's status."""
        record = 'echo $$ >rank$OMPI_COMM_WORLD_RANK; exec "$0" "$@"'
        command = [*mpirun(), "-n", "2", "sh", "-c", record, POST, "--until", "inf", "--out", "out", "--trace",
                   "/dev/stdout"]
        with subprocess.Popen(command, cwd=self.folder, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                              stderr=subprocess.DEVNULL) as job:
            try:
                job.stdout.read(200_000)
                os.kill(int((self.folder / "rank1").read_text()), number)
                job.communicate(timeout=60)
            finally:
                job.terminate()
        return job.returncode

    def test_a_killed_rank_leaves_nothing_that_looks_complete(self):
        self.assertNotEqual(self.signal_the_last_rank(signal.SIGKILL), 0)
        self.assertEqual([name for name in self.files("out") if not name.endswith(".tmp")], [])

    def test_an_interrupted_rank_leaves_partial_files(self):
        self.assertEqual(self.signal_the_last_rank(signal.SIGTERM), 130)
        self.assertEqual(list(self.files("out")), ["sorted.partial.csv"])

    def test_building_without_mpi_names_what_is_missing(self):
        result = self.run_here(EBB, "build", "--mpi", MODEL, env={"PATH": "/nowhere", "CXX": sys.executable})
        self.expect_error(result, 2, "--mpi needs 'mpicxx'")


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1] + sys.argv[3:])

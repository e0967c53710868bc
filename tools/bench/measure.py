"""Runs whole processes in turns, so that a ratio compares runs made under the same conditions."""
import json
import os
import shlex
import signal
import subprocess
import time
from dataclasses import dataclass, field
from pathlib import Path
from statistics import median
from threading import Timer
from typing import Any

from workloads import Workload

ROOT = Path(__file__).resolve().parents[2]

ENGINES: dict[str, list[str]] = {
    "sequential": ["--engine", "sequential"],
    "two": ["--engine", "timewarp", "--threads", "2"],
    "eight": ["--engine", "timewarp", "--threads", "8"],
    "auto": [],
    **{name: ["--engine", name, "--threads", "2"] for name in ("conservative", "null-message", "racer", "hybrid")},
}


class Failure(Exception):
    """Something did not run, or two engines disagreed."""


@dataclass(frozen=True)
class Command:
    """A command line, to be run in the scratch folder."""

    words: list[str]
    # It is stopped after this many seconds.
    limit: float = 600
    # It is a model of Ebb's: it must finish, and it leaves a report.
    reports: bool = False


@dataclass
class Run:
    seconds: float
    megabytes: float
    events: int = 0
    digest: str = ""
    # It was stopped, so `seconds` is a lower bound.
    timed_out: bool = False
    report: dict[str, Any] = field(default_factory=dict)


@dataclass
class Contest:
    ours: list[Run]
    fastest: str
    # By name, the runs of each peer's fastest command.
    theirs: dict[str, list[Run]]


def timed(command: list[str], folder: Path, environment: dict[str, str] | None = None, limit: float = 600) -> Run:
    log = folder / "log"
    with log.open("wb") as output:
        start = time.perf_counter()
        try:
            process = subprocess.Popen(command, cwd=folder, env={**os.environ, **(environment or {})},
                                       stdin=subprocess.DEVNULL, stdout=output, stderr=output, start_new_session=True)
        except OSError as error:
            raise Failure(f"cannot start {command[0]}: {error.strerror}") from error
        alarm = Timer(limit, os.killpg, [process.pid, signal.SIGTERM])
        alarm.start()
        try:
            _, process.returncode, usage = os.wait4(process.pid, 0)
        except KeyboardInterrupt:
            os.killpg(process.pid, signal.SIGTERM)
            raise
        finally:
            alarm.cancel()
        seconds = time.perf_counter() - start
    if process.returncode != 0 and seconds < limit:
        raise Failure(f"{shlex.join(command)} failed:\n{log.read_text(errors='replace')[-2000:]}")
    return Run(seconds, usage.ru_maxrss * 1024 / 1e6, timed_out=seconds >= limit)


def ratio(above: list[Run], below: list[Run]) -> float:
    return median(a.seconds / b.seconds for a, b in zip(above, below))


def typical_seconds(runs: list[Run]) -> float:
    return median(run.seconds for run in runs)


def was_stopped(runs: list[Run]) -> bool:
    return any(run.timed_out for run in runs)


def seconds_text(runs: list[Run]) -> str:
    return f"{'over ' if was_stopped(runs) else ''}{typical_seconds(runs):.2f}"


def check_digests(workload: Workload, runs: list[list[Run]]) -> None:
    if len({run.digest for one in runs for run in one if run.report and run.report["reproducible"]}) > 1:
        raise Failure(f"the digests of {workload.name} differ")


@dataclass
class Bench:
    ebb: Path
    scratch: Path
    rounds: int
    scale: float

    def program(self, model: str, mpi: bool = False) -> str:
        path = self.scratch / (f"{model}-mpi" if mpi else model)
        if not path.exists():
            sources = (ROOT / folder / f"{model}.ebb" for folder in ("benchmarks/models", "dsl-examples"))
            source = str(next(filter(Path.exists, sources)))
            timed([str(self.ebb), "build", *["--mpi"] * mpi, source, "-o", str(path)], self.scratch)
        return str(path)

    def ruler(self, workload: Workload) -> Command:
        path = self.scratch / "ruler"
        if not path.exists():
            source = str(ROOT / "benchmarks/ruler.cpp")
            timed(["c++", "-std=c++20", "-O3", "-march=native", source, "-o", "ruler"], self.scratch)
        return self.other(shlex.quote(str(path)) + " floor {model} {entities} {remote} {until} {chains} {length}",
                          workload)

    def other(self, template: str, workload: Workload, limit: float = 600) -> Command:
        values = {"chains": 1, "length": 2, **workload.params, "model": workload.model,
                  "ties": int(workload.model == "ties"), "until": workload.longer(self.scale).until}
        try:
            return Command([word.format(**values) for word in shlex.split(template)], limit)
        except (KeyError, IndexError, ValueError) as error:
            raise Failure(f"cannot fill in '{template}': {error}; the names are {', '.join(values)}") from error

    def ours(self, workload: Workload, engine: str, *more: str, mpi: bool = False) -> Command:
        options = [*workload.longer(self.scale).options(), *ENGINES[engine], *more, "-q", "--report", "report.json"]
        return Command([self.program(workload.model, mpi), *options], reports=True)

    def run(self, command: Command) -> Run:
        run = timed(command.words, self.scratch, limit=command.limit)
        if command.reports:
            if run.timed_out:
                raise Failure(f"{shlex.join(command.words)} did not finish in {command.limit:g} seconds")
            run.report = json.loads((self.scratch / "report.json").read_text())
            run.events, run.digest = run.report["events_committed"], run.report["digest"]
        return run

    def in_turns(self, commands: list[Command], rounds: int | None = None) -> list[list[Run]]:
        """Runs every command once in each round. Gives a list of runs for each command."""
        turns = [[self.run(command) for command in commands] for _ in range(rounds or self.rounds)]
        return [list(runs) for runs in zip(*turns)]

    def engines_in_turns(self, workload: Workload, contenders: list[str]) -> dict[str, list[Run]]:
        """A contender is an engine or "floor"."""
        runs = self.in_turns([self.ruler(workload) if name == "floor" else self.ours(workload, name)
                              for name in contenders])
        check_digests(workload, runs)
        return dict(zip(contenders, runs))

    def beside_peers(self, ours: Command, peers: list[tuple[str, Command]]) -> Contest:
        """One run of each peer finds the fastest, which then runs in turns with Ebb. Names may repeat."""
        trials = sorted(((self.run(command), name, command) for name, command in peers),
                        key=lambda trial: trial[0].seconds)
        _, fastest, command = trials[0]
        our_runs, their_runs = self.in_turns([ours, command], min(3, self.rounds))
        return Contest(our_runs, fastest, {**{name: [run] for run, name, _ in reversed(trials)}, fastest: their_runs})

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


@dataclass
class Run:
    seconds: float
    megabytes: float
    events: int = 0
    digest: str = ""
    # It was stopped, so `seconds` is a lower bound.
    timed_out: bool = False
    report: dict[str, Any] = field(default_factory=dict)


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


@dataclass
class Bench:
    ebb: Path
    scratch: Path
    rounds: int
    scale: float

    def program(self, model: str) -> str:
        path = self.scratch / model
        if not path.exists():
            sources = (ROOT / folder / f"{model}.ebb" for folder in ("benchmarks/models", "dsl-examples"))
            timed([str(self.ebb), "build", str(next(filter(Path.exists, sources))), "-o", model], self.scratch)
        return str(path)

    def ruler(self, workload: Workload) -> Run:
        path = self.scratch / "ruler"
        if not path.exists():
            source = str(ROOT / "benchmarks/ruler.cpp")
            timed(["c++", "-std=c++20", "-O3", "-march=native", source, "-o", "ruler"], self.scratch)
        return self.other(shlex.quote(str(path)) + " floor {model} {entities} {remote} {until} {chains} {length}",
                          workload)

    def other(self, template: str, workload: Workload, limit: float = 600) -> Run:
        values = {"chains": 1, "length": 2, **workload.params, "model": workload.model,
                  "ties": int(workload.model == "ties"), "until": workload.longer(self.scale).until}
        try:
            command = [word.format(**values) for word in shlex.split(template)]
        except (KeyError, IndexError, ValueError) as error:
            raise Failure(f"cannot fill in '{template}': {error}; the names are {', '.join(values)}") from error
        return timed(command, self.scratch, limit=limit)

    def run(self, workload: Workload, engine: str, *more: str) -> Run:
        options = [*workload.longer(self.scale).options(), *ENGINES[engine], *more, "-q", "--report", "report.json"]
        run = timed([self.program(workload.model), *options], self.scratch)
        if run.timed_out:
            raise Failure(f"{workload.name} did not finish on engine '{engine}'")
        report = json.loads((self.scratch / "report.json").read_text())
        run.events, run.digest, run.report = report["events_committed"], report["digest"], report
        return run

    def in_turns(self, workload: Workload, contenders: list[str]) -> dict[str, list[Run]]:
        """A contender is an engine or "floor"."""
        runs: dict[str, list[Run]] = {name: [] for name in contenders}
        for _ in range(self.rounds):
            for name in contenders:
                runs[name].append(self.ruler(workload) if name == "floor" else self.run(workload, name))
        if len({run.digest for name in contenders if name != "floor" for run in runs[name]}) > 1:
            raise Failure(f"the digests of {workload.name} differ")
        return runs

"""Builds a model with warnings as errors, and verifies it."""
import re
import shutil
import subprocess
import threading
from dataclasses import dataclass
from pathlib import Path

FLAGS = ["-std=c++20", "-Wall", "-Wextra", "-Wpedantic", "-Wshadow", "-Wconversion", "-Werror", "-pthread",
         "-fno-math-errno", "-ffp-contract=off"]
MAIN = """
#include <ebb/detail/program/program.hpp>
int main(int argc, char** argv) { return ebb::detail::run_program<ebb::generated::Code::Model>(argc, argv); }
"""
# These come before the pragmas that silence warnings in generated code, as they do in the model's own source.
PRELUDE = "#include <ebb/detail/program/program.hpp>\n#include <ebb/detail/model/describe.hpp>\n"
LINK_FLAGS = ["-lfmt", *(["-fuse-ld=gold"] if shutil.which("ld.gold") else [])]  # It links in half the time.
SECONDS_MAX = 300
RACES = 1
FAULTED = 3


class Failure(Exception):
    pass


@dataclass(frozen=True)
class Compiler:
    command: str
    options: tuple[str, ...]

    def __str__(self) -> str:
        return " ".join((self.command, *self.options))


@dataclass(frozen=True)
class Outcome:
    # The digest, or the fault's message.
    ending: str
    faulted: bool
    events: int
    # Under the seeded schedules, so the same on each run.
    undone: int


def run(what: str, command: list[str | Path], statuses: tuple[int, ...] = (0,)) -> subprocess.CompletedProcess[str]:
    try:
        done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", timeout=SECONDS_MAX)
    except subprocess.TimeoutExpired:
        raise Failure(f"{what} took over {SECONDS_MAX} s") from None
    if done.returncode not in statuses:
        raise Failure(f"{what} ended with status {done.returncode}\n{done.stderr}")
    return done


def total(pattern: str, text: str) -> int:
    numbers = re.findall(pattern, text)
    if not numbers:
        raise Failure(f"nothing in the verifier's table matches '{pattern}'\n{text}")
    return sum(int(number.replace(",", "")) for number in numbers)


class Builder:
    """`prefix` holds Ebb's bin, include and lib. Precompiled headers go in `scratch`."""

    def __init__(self, prefix: Path, scratch: Path) -> None:
        self.prefix = prefix
        self.scratch = scratch
        self.preludes: dict[Compiler, Path] = {}
        self.lock = threading.Lock()

    def ebb(self, command: str, *arguments: str | Path) -> None:
        warnings = run(f"ebb {command}", [self.prefix / "bin/ebb", command, *arguments]).stderr
        if warnings:
            raise Failure(f"ebb {command} gave warnings\n{warnings}")

    def command(self, compiler: Compiler) -> list[str | Path]:
        return [compiler.command, *FLAGS, *compiler.options, "-I", self.prefix / "include"]

    def prelude(self, compiler: Compiler) -> Path:
        with self.lock:
            if compiler not in self.preludes:
                header = self.scratch / f"prelude{len(self.preludes)}.hpp"
                header.write_text(PRELUDE)
                # Either compiler takes this file in place of the header.
                is_clang = "clang" in compiler.command
                run(str(compiler), [*self.command(compiler), *["-fpch-instantiate-templates"] * is_clang, "-x",
                                    "c++-header", header, "-o", f"{header}.{'pch' if is_clang else 'gch'}"])
                self.preludes[compiler] = header
            return self.preludes[compiler]

    def translate(self, model: Path) -> Path:
        self.ebb("compile", model, "-o", model.parent)
        source = model.with_name(f"{model.name}.cpp")
        with source.open("a") as file:
            file.write(MAIN)
        return source

    def verify(self, source: Path, compiler: Compiler, ties: str) -> Outcome:
        program = source.with_name("program")
        libraries = [self.prefix / "lib/libebb_program.a", self.prefix / "lib/libebb_runtime.a"]
        run(str(compiler), [*self.command(compiler), "-include", self.prelude(compiler), source, *libraries,
                            *LINK_FLAGS, "-o", program])
        done = run(f"the program from {compiler}", [program, "--verify"], (0, FAULTED))
        table, _, ending = done.stderr.partition(" run ends with ")
        outcome = Outcome(ending.strip(), done.returncode == FAULTED, total(r"after ([\d,]+) events", table),
                          total(r"seeded .* with ([\d,]+) undone", table))
        run(f"the program from {compiler} under --ties {ties}", [program, "--verify", "--ties", ties], (0, FAULTED))
        examined = run(f"the search for races from {compiler}", [program, "--races"], (0, RACES, FAULTED))
        if total(r"over ([\d,]+) event", examined.stdout) != outcome.events:
            raise Failure(f"looking for races changed the run\n{examined.stdout}")
        return outcome

"""Runs clang-tidy on the given sources: tidy.py BUILD_FOLDER SOURCE...

Most of clang-tidy's time goes on headers, so it reads the sources of each CMake target as one translation unit.
"""
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path


@dataclass
class Target:
    flags: list[str]
    sources: list[Path] = field(default_factory=list)


def sources_in(compiled: Path) -> list[Path]:
    names = re.findall(r'#include "(.*)"', compiled.read_text()) if compiled.parent.name == "Unity" else [compiled]
    return [Path(name).resolve() for name in names]


def targets_of(build: Path, wanted: set[Path]) -> list[Target]:
    targets: dict[str, Target] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        if sources := [source for source in sources_in(Path(entry["file"])) if source in wanted]:
            # CMake ends each command with: -o FOLDER/TARGET.dir/OBJECT -c SOURCE
            _, *flags, _, output, _, _ = shlex.split(entry["command"])
            if "-Winvalid-pch" in flags:  # The rest names a precompiled header, which only its own compiler can read.
                flags = flags[:flags.index("-Winvalid-pch")]
            targets.setdefault(output.partition(".dir/")[0], Target(flags)).sources += sources
    return list(targets.values())


def passes(target: Target) -> bool:
    *others, last = target.sources
    includes = [f"-include{source}" for source in others]
    done = subprocess.run(["clang-tidy-22", "--quiet", last, "--", *target.flags, *includes], check=False,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    print(re.sub(r"(?m)^\d+ warnings? generated\.\n", "", done.stdout), end="", flush=True)
    return done.returncode == 0


def main() -> int:
    build, *names = sys.argv[1:]
    wanted = {Path(name).resolve() for name in names}
    targets = targets_of(Path(build), wanted)
    strays = wanted.difference(*(target.sources for target in targets))
    for stray in sorted(strays):
        print(f"{stray}: error: no target compiles this file, so clang-tidy has no flags for it")
    # The largest first, so that the cores finish together.
    targets.sort(key=lambda target: -sum(source.stat().st_size for source in target.sources))
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(passes, targets))
    return 0 if all(results) and not strays else 1


if __name__ == "__main__":
    sys.exit(main())

"""Measures Ebb and prints Markdown tables. Run it on a quiet machine."""
import argparse
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import saving
import speed
from measure import ROOT, Bench, Failure
from ranks import ranks
from ties import ties
from turnaround import turnaround

SECTIONS = ["engines", "protocols", "examples", "auto", "cliffs", "memory", "ties", "saving", "accuracy", "ranks",
            "turnaround", "micro", "peers"]

PEER_HELP = """a prebuilt program to compare with; repeatable. In the command, which runs in a scratch folder, {model}
(phold or ties), {ties} (0 or 1), {entities}, {remote}, {until}, {chains} and {length} stand for the workload"""


def peer(text: str) -> tuple[str, str]:
    name, _, command = text.partition("=")
    if not name.strip() or not command.strip():
        raise argparse.ArgumentTypeError(f"expected NAME=COMMAND, not '{text}'")
    return name, command


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tools/dev bench", description=__doc__)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=f"any of {', '.join(SECTIONS)} (default: all)")
    parser.add_argument("--peer", type=peer, action="append", default=[], metavar="NAME=COMMAND", help=PEER_HELP)
    parser.add_argument("--peer-limit", type=float, default=30, metavar="SECONDS", help="when to stop a peer (30)")
    parser.add_argument("--chart", type=Path, metavar="FILE", help="draw the comparison with peers as SVG")
    parser.add_argument("--rounds", type=int, default=5, help="runs of each contender (5)")
    parser.add_argument("--scale", type=float, default=1, help="multiplies the length of every run (1)")
    parser.add_argument("--build", type=Path, default=ROOT / "build", metavar="DIR", help="the build folder")
    parser.add_argument("--check", action="store_true", help="exit with status 1 if a target is missed")
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"there is no section '{unknown.pop()}'")
    if arguments.rounds < 1 or not arguments.scale > 0:
        parser.error("--rounds and --scale must be positive")
    if not arguments.peer and ("peers" in arguments.sections or arguments.chart):
        parser.error("a comparison with peers needs --peer")
    if arguments.chart and not arguments.chart.resolve().parent.is_dir():
        parser.error(f"there is no folder for '{arguments.chart}'")
    return arguments


def micro(program: Path) -> int:
    print("\nParts\n", flush=True)
    if not program.exists() or subprocess.run([program], check=False).returncode != 0:
        raise Failure(f"{program} is missing or failed")
    return 0


def main() -> int:
    arguments = parse_arguments()
    build = arguments.build.resolve()
    sections: dict[str, Callable[[Bench], int]] = {
        "engines": speed.engines,
        "protocols": speed.protocols,
        "examples": speed.examples,
        "auto": speed.automatic,
        "cliffs": speed.cliffs,
        "memory": speed.memory,
        "ties": lambda bench: ties(bench, arguments.peer, arguments.peer_limit),
        "saving": saving.saving,
        "accuracy": saving.accuracy,
        "ranks": lambda bench: ranks(bench, arguments.peer, arguments.peer_limit),
        "turnaround": turnaround,
        "micro": lambda _: micro(build / "benchmarks/micro_benchmarks"),
    }
    if arguments.peer:
        sections["peers"] = lambda bench: speed.peers(bench, arguments.peer, arguments.peer_limit, arguments.chart)
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(build / "bin/ebb", Path(scratch), arguments.rounds, arguments.scale)
        try:
            missed = sum(sections[name](bench) for name in arguments.sections or sections)
        except Failure as failure:
            print(f"tools/dev bench: error: {failure}", file=sys.stderr)
            return 2
        except KeyboardInterrupt:
            return 130
    print(f"\nTargets missed: {missed}")
    return 1 if arguments.check and missed else 0


if __name__ == "__main__":
    sys.exit(main())

"""Generates models from seeds. Each must compile without warnings, undo every event exactly, and give one result on
every engine."""
import argparse
import shlex
import shutil
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from build import Builder, Compiler, Failure, Outcome
from declarations import generate

ROOT = Path(__file__).resolve().parents[2]
GCC, CLANG = "g++", "clang++-19"
LINES_SHOWN = 20


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tools/dev random", description=__doc__)
    parser.add_argument("--first", type=int, default=0, metavar="SEED", help="the first seed (0)")
    parser.add_argument("--count", type=int, default=100, metavar="N", help="how many models (100)")
    parser.add_argument("--jobs", type=int, default=1, metavar="N", help="how many at a time (1)")
    parser.add_argument("--show", type=int, metavar="SEED", help="print this seed's model, and do no more")
    parser.add_argument("--compare-every", type=int, default=25, metavar="N",
                        help="build every Nth seed with the other compiler at -O2 too, and compare; 0 for none (25)")
    parser.add_argument("--sanitize", action="store_true", help="build with the address and undefined sanitizers")
    parser.add_argument("--build", type=Path, default=ROOT / "build", metavar="DIR", help="Ebb's build folder")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="where failing models go (random-failures in that)")
    arguments = parser.parse_args()
    if min(arguments.count, arguments.jobs) < 1:
        parser.error("--count and --jobs must be at least 1")
    if min(arguments.first, arguments.compare_every, arguments.show or 0) < 0:
        parser.error("--first, --show and --compare-every cannot be negative")
    arguments.keep = arguments.keep or arguments.build / "random-failures"
    return arguments


def compilers_for(seed: int, arguments: argparse.Namespace) -> list[Compiler]:
    extra = ("-fsanitize=address,undefined", "-fno-sanitize-recover=all") if arguments.sanitize else ()
    # GCC takes twice as long, so it has fewer of the quick builds, and more of the optimised ones.
    usual, other = (GCC, CLANG) if seed % 4 == 3 else (CLANG, GCC)
    chosen = [Compiler(usual, ("-O0", *extra))]
    if arguments.compare_every and (seed + 1) % arguments.compare_every == 0:
        chosen.append(Compiler(other, ("-O2",)))
    return chosen


def test(seed: int, builder: Builder, arguments: argparse.Namespace) -> Outcome | None:
    text, model = generate(seed)
    with tempfile.TemporaryDirectory(dir=builder.scratch) as folder:
        path = Path(folder) / f"random_{seed}.ebb"
        path.write_text(text, encoding="utf-8")
        try:
            source = builder.translate(path)
            ties = ("random", "additive", "sender")[seed % 3]
            outcomes = {str(one): builder.verify(source, one, ties) for one in compilers_for(seed, arguments)}
            if len({(one.ending, one.events) for one in outcomes.values()}) > 1:
                raise Failure("the compilers disagree\n" + "\n".join(f"{by}: {one}" for by, one in outcomes.items()))
            outcome = next(iter(outcomes.values()))
            # Every engine would agree on a fault that came from evaluating an operand too early or too late.
            if outcome.faulted and model.faults_from is None:
                raise Failure(f"it was written not to fault, but ends with {outcome.ending}")
            return outcome
        except Failure as failure:
            arguments.keep.mkdir(parents=True, exist_ok=True)
            kept = Path(shutil.copy(path, arguments.keep))
            kept.with_suffix(".log").write_text(f"{failure}\n", encoding="utf-8")
            shown = "\n  ".join(line[:300] for line in str(failure).splitlines()[:LINES_SHOWN])
            again = ["--first", str(seed), "--count", "1", "--compare-every", str(arguments.compare_every)]
            print(f"seed {seed} FAILED: {shown}\n  kept as {kept}\n"
                  f"  repeat with: tools/dev random {shlex.join(again + ['--sanitize'] * arguments.sanitize)}",
                  flush=True)
            return None


def main() -> int:
    arguments = parse_arguments()
    if arguments.show is not None:
        sys.stdout.buffer.write(generate(arguments.show)[0].encode())
        return 0
    for needed in [GCC, CLANG, str(arguments.build / "bin/ebb")]:
        if shutil.which(needed) is None:
            print(f"tools/dev random: '{needed}' was not found", file=sys.stderr)
            return 2

    seeds = range(arguments.first, arguments.first + arguments.count)
    passed = []
    with tempfile.TemporaryDirectory(prefix="ebb-random-") as scratch, ThreadPoolExecutor(arguments.jobs) as pool:
        builder = Builder(arguments.build.resolve(), Path(scratch))
        for done, outcome in enumerate(pool.map(lambda seed: test(seed, builder, arguments), seeds), 1):
            passed += [outcome] if outcome else []
            if done % 25 == 0 and done < len(seeds):
                print(f"{done} of {len(seeds)}, {done - len(passed)} failed", flush=True)
    print(f"programs            {len(seeds):,} (seeds {seeds[0]} to {seeds[-1]})\n"
          f"failed              {len(seeds) - len(passed):,}\n"
          f"built by both       {sum(len(compilers_for(seed, arguments)) > 1 for seed in seeds):,}\n"
          f"ending in a fault   {sum(one.faulted for one in passed):,}\n"
          f"rolled back         {sum(one.undone > 0 for one in passed):,}\n"
          f"events              {sum(one.events for one in passed):,}\n"
          f"events undone       {sum(one.undone for one in passed):,} (under seeded schedules)")
    if len(passed) >= 10 and not any(one.undone for one in passed):
        print("nothing was rolled back, so this run proves little")
        return 1
    return int(len(passed) < len(seeds))


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)

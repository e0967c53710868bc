"""The section on tie orders."""
from measure import Bench, Run, ratio, typical_seconds
from table import Table
from workloads import CHAIN, STANDARD, TIED, Workload

ORDERS = ["none", "payload", "sender", "random", "additive"]


def beside_none(bench: Bench, workload: Workload, engine: str, order: str, rounds: int) -> list[list[Run]]:
    pairs = [[bench.run(workload, engine, "--ties", one) for one in ("none", order)] for _ in range(rounds)]
    return [list(runs) for runs in zip(*pairs)]


def costs(bench: Bench) -> int:
    table = Table("Time over `--ties none`", "Workload", "`none`, s", *(f"`{order}`" for order in ORDERS[1:]))
    for engine in ("sequential", "two"):
        for case in STANDARD[:5]:
            # The default is close to `none`, so telling them apart takes more rounds.
            none, payload = beside_none(bench, case.workload, engine, "payload", 3 * bench.rounds)
            others = (beside_none(bench, case.workload, engine, order, min(3, bench.rounds)) for order in ORDERS[2:])
            table.row(f"{case.workload.name}, {engine}", f"{typical_seconds(none):.2f}",
                      table.at_most(ratio(payload, none), 1.15 if case in TIED else 1.02),
                      *(f"{ratio(other, base):.1f}" for base, other in others))
    return table.missed


def chains(bench: Bench) -> int:
    table = Table("Zero-delay chains ten times as long", "Order", "Time", "Peak memory")
    for order in ORDERS[1:]:
        short: list[Run] = []
        long: list[Run] = []
        for _ in range(bench.rounds):
            short.append(bench.run(CHAIN, "sequential", "--ties", order))
            long.append(bench.run(CHAIN.longer(10), "sequential", "--ties", order))
        table.row(f"`{order}`", table.at_most(ratio(long, short), 12, 1),
                  table.at_most(long[0].megabytes / short[0].megabytes, 12, 1))
    return table.missed


def against_peers(bench: Bench, commands: list[tuple[str, str]], limit: float) -> int:
    table = Table("`--ties random` beside other engines", "Workload", "Ebb, s", "Fastest peer", "Its seconds", "Ratio")
    for workload in (case.workload for case in TIED):
        name, command = min(commands, key=lambda peer: bench.other(peer[1], workload, limit).seconds)
        rounds = [(bench.run(workload, "auto", "--ties", "random"), bench.other(command, workload, limit))
                  for _ in range(min(3, bench.rounds))]
        ours, theirs = [run for run, _ in rounds], [run for _, run in rounds]
        table.row(workload.name, f"{typical_seconds(ours):.2f}", name,
                  f"{'over ' * any(run.timed_out for run in theirs)}{typical_seconds(theirs):.2f}",
                  table.at_least(ratio(theirs, ours), 3, 1))
    return table.missed


def ties(bench: Bench, commands: list[tuple[str, str]], limit: float) -> int:
    return costs(bench) + chains(bench) + (against_peers(bench, commands, limit) if commands else 0)

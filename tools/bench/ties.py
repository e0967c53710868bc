"""The section on tie orders."""
from measure import Bench, ratio, seconds_text, typical_seconds
from table import Table
from workloads import CHAIN, STANDARD, TIED

ORDERS = ["none", "payload", "sender", "random", "additive"]


def costs(bench: Bench) -> int:
    table = Table("Time over `--ties none`", "Workload", "`none`, s", *(f"`{order}`" for order in ORDERS[1:]))
    for engine in ("sequential", "two"):
        for case in STANDARD[:5]:
            command = {order: bench.ours(case.workload, engine, "--ties", order) for order in ORDERS}
            # The default is close to `none`, so telling them apart takes more rounds.
            none, payload = bench.in_turns([command["none"], command["payload"]], 3 * bench.rounds)
            others = (bench.in_turns([command["none"], command[order]], min(3, bench.rounds)) for order in ORDERS[2:])
            table.row(f"{case.workload.name}, {engine}", f"{typical_seconds(none):.2f}",
                      table.at_most(ratio(payload, none), 1.15 if case in TIED else 1.02),
                      *(f"{ratio(other, base):.1f}" for base, other in others))
    return table.missed


def chains(bench: Bench) -> int:
    table = Table("Zero-delay chains ten times as long", "Order", "Time", "Peak memory")
    for order in ORDERS[1:]:
        short, long = bench.in_turns([bench.ours(workload, "sequential", "--ties", order)
                                      for workload in (CHAIN, CHAIN.longer(10))])
        table.row(f"`{order}`", table.at_most(ratio(long, short), 12, 1),
                  table.at_most(long[0].megabytes / short[0].megabytes, 12, 1))
    return table.missed


def against_peers(bench: Bench, commands: list[tuple[str, str]], limit: float) -> int:
    table = Table("`--ties random` beside other engines", "Workload", "Ebb, s", "Fastest peer", "Its seconds", "Ratio")
    for workload in (case.workload for case in TIED):
        rivals = [(name, bench.other(command, workload, limit)) for name, command in commands]
        contest = bench.beside_peers(bench.ours(workload, "auto", "--ties", "random"), rivals)
        theirs = contest.theirs[contest.fastest]
        table.row(workload.name, seconds_text(contest.ours), contest.fastest, seconds_text(theirs),
                  table.at_least(ratio(theirs, contest.ours), 3, 1))
    return table.missed


def ties(bench: Bench, commands: list[tuple[str, str]], limit: float) -> int:
    return costs(bench) + chains(bench) + (against_peers(bench, commands, limit) if commands else 0)

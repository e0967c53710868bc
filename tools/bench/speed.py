"""The sections that time simulations. Each prints a table and returns how many targets it missed."""
from pathlib import Path
from statistics import median, mode

from chart import chart
from measure import Bench, Run, ratio, seconds_text, typical_seconds, was_stopped
from table import Table
from workloads import AWKWARD, CLIFFS, EXAMPLES, HOT, LOOKAHEAD_16K, PHOLD_1M, PROTOCOL_CASES, STANDARD


def nanoseconds(run: Run) -> float:
    return 1e9 * run.seconds / max(1, run.events)


def engines(bench: Bench) -> int:
    table = Table("Engines", "Workload", "Sequential, s", "Times the floor", "Gain from two threads",
                  "Eight threads' time over two's")
    for case in STANDARD:
        contenders = ["sequential", "two", "eight"] + ["floor"] * bool(case.floor_multiple_max)
        runs = bench.engines_in_turns(case.workload, contenders)
        floor = "-"
        if "floor" in runs:
            floor = table.at_most(ratio(runs["sequential"], runs["floor"]), case.floor_multiple_max)
        table.row(case.workload.name, f"{typical_seconds(runs['sequential']):.2f}", floor,
                  table.at_least(ratio(runs["sequential"], runs["two"]), case.two_thread_gain_min),
                  table.at_most(ratio(runs["eight"], runs["two"]), 2))
    return table.missed


def protocols(bench: Bench) -> int:
    fixed = ["two", "conservative", "null-message", "racer", "hybrid"]
    table = Table("Gain over the sequential engine", "Workload", "Sequential, s", "`timewarp`",
                  *(f"`{name}`" for name in fixed[1:]), "`auto`", "Its time over the best", "Its choice")
    for workload, has_lookahead in PROTOCOL_CASES:
        names = ["sequential", *(name for name in fixed if has_lookahead or name != "null-message")]
        runs = bench.engines_in_turns(workload, ["auto", *names])
        targets = {"conservative": 1.6} if workload is LOOKAHEAD_16K else {}
        best = min(names, key=lambda name: typical_seconds(runs[name]))
        table.row(workload.name, f"{typical_seconds(runs['sequential']):.2f}",
                  *(table.at_least(ratio(runs["sequential"], runs[name]), targets.get(name)) if name in runs else "-"
                    for name in [*fixed, "auto"]),
                  table.at_most(ratio(runs["auto"], runs[best]), 1.1),
                  f"`{mode(run.report['engine'] for run in runs['auto'])}`")
    return table.missed


def examples(bench: Bench) -> int:
    table = Table("Real models", "Workload", "Events, millions", "Sequential, s", "Gain from two threads",
                  "Gain from `auto`", "Peak MB on two threads")
    for workload in EXAMPLES:
        runs = bench.engines_in_turns(workload, ["sequential", "two", "auto"])
        table.row(workload.name, f"{runs['two'][0].events / 1e6:.1f}", f"{typical_seconds(runs['sequential']):.2f}",
                  *(table.at_least(ratio(runs["sequential"], runs[name]), 1.5) for name in ("two", "auto")),
                  f"{max(run.megabytes for run in runs['two']):.0f}")
    return table.missed


def automatic(bench: Bench) -> int:
    table = Table("Speed of the automatic engine", "Workload", "Over sequential", "Over two threads")
    for workload in [case.workload for case in STANDARD] + AWKWARD:
        runs = bench.engines_in_turns(workload, ["sequential", "auto", "two"])
        table.row(workload.name, *(table.at_least(ratio(runs[other], runs["auto"]), 0.9)
                                   for other in ("sequential", "two")))
    return table.missed


def cliffs(bench: Bench) -> int:
    table = Table("Cost of an event over PHOLD's", "Workload", "Sequential", "Two threads", "Gain from two threads")
    for workload, baseline in CLIFFS:
        runs = bench.engines_in_turns(workload, ["sequential", "two"])
        usual = bench.engines_in_turns(baseline, ["sequential", "two"])
        costs = [median(map(nanoseconds, runs[name])) / median(map(nanoseconds, usual[name])) for name in runs]
        table.row(workload.name, *(table.at_most(cost, 3) for cost in costs),
                  table.at_least(ratio(runs["sequential"], runs["two"]), 1 if workload in HOT else None))
    return table.missed


def memory(bench: Bench) -> int:
    table = Table("Peak memory of phold-1m", "Engine", "MB", "Ten times as long, MB")
    for engine in ("sequential", "two", "auto"):
        short, long = (bench.run(bench.ours(PHOLD_1M.longer(factor), engine)).megabytes for factor in (1, 10))
        # The allowance is for huge pages, which come 2 MB at a time.
        table.row(engine, table.at_most(short, 150, 0), table.at_most(long, min(150, short * 1.05), 0))
    return table.missed


def peers(bench: Bench, commands: list[tuple[str, str]], limit: float, chart_path: Path | None) -> int:
    """A name may have several commands, of which the fastest counts."""
    names = list(dict.fromkeys(name for name, _ in commands))
    table = Table("Seconds beside other engines", "Workload", "Ebb", *names, "Ebb over the fastest")
    bars: dict[str, dict[str, tuple[float, bool]]] = {}
    for case in STANDARD:
        if case.peer_multiple_min is None:
            continue
        rivals = [(name, bench.other(command, case.workload, limit)) for name, command in commands]
        contest = bench.beside_peers(bench.ours(case.workload, "auto"), rivals)
        columns = {"Ebb": contest.ours, **{name: contest.theirs[name] for name in names}}
        bars[case.workload.name] = {name: (typical_seconds(runs), was_stopped(runs)) for name, runs in columns.items()}
        table.row(case.workload.name, *map(seconds_text, columns.values()),
                  table.at_least(ratio(contest.theirs[contest.fastest], contest.ours), case.peer_multiple_min, 1))
    if chart_path:
        chart_path.write_text(chart(bars))
    return table.missed

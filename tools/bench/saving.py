"""The sections on state saving and approximate rollback, all on two threads."""
import csv
from collections import defaultdict
from statistics import mean, median, stdev

from measure import Bench, Failure, Run, check_digests, ratio, typical_seconds
from table import Table
from workloads import EPIDEMIC, NONCORE_SHARES, ROLLBACK_CHOICES, SAVING_CHOICES, Workload

Mode = tuple[str, str]
STAGES = ["infected", "sick", "treated"]
Curve = dict[tuple[str, float], int]


def flags(mode: Mode) -> list[str]:
    return ["--state-saving", mode[0], "--rollback", mode[1]]


def by_mode(bench: Bench, workload: Workload, modes: list[Mode]) -> list[list[Run]]:
    runs = bench.in_turns([bench.ours(workload, "two", *flags(mode)) for mode in modes])
    check_digests(workload, runs)
    return runs


def saved_megabytes(runs: list[Run]) -> float:
    return float(median(run.report["saved_bytes_max"] for run in runs)) / 1e6


def shares(bench: Bench) -> int:
    modes = [(saving, rollback) for saving in ("checkpoint", "reverse") for rollback in ("precise", "approximate")]
    table = Table("PHOLD-Memory: seconds, peak MB and MB of saved state", "Non-core", *map(", ".join, modes),
                  "Approximate checkpoints' gain", "Their share of the saved state")
    for workload in NONCORE_SHARES:
        runs = by_mode(bench, workload, modes)
        has_target = workload is NONCORE_SHARES[-1]
        table.row(workload.name,
                  *(f"{typical_seconds(one):.2f}, {median(run.megabytes for run in one):.0f}, "
                    f"{saved_megabytes(one):.1f}" for one in runs),
                  table.at_least(ratio(runs[0], runs[1]), 1.3 if has_target else None),
                  table.at_most(saved_megabytes(runs[1]) / max(saved_megabytes(runs[0]), 1e-9),
                                0.5 if has_target else None))
    return table.missed


def choices(bench: Bench, title: str, names: list[str], cases: list[tuple[str, Workload, list[Mode]]]) -> int:
    """The last mode of each case is the automatic one."""
    table = Table(title, "Workload", *names, "`auto`", "Its time over the better one's")
    for name, workload, modes in cases:
        runs = by_mode(bench, workload, modes)
        table.row(name, *(f"{typical_seconds(one):.2f}" for one in runs),
                  table.at_most(ratio(runs[-1], min(runs[:-1], key=typical_seconds)), 1.05))
    return table.missed


def saving(bench: Bench) -> int:
    missed = shares(bench)
    missed += choices(bench, "Seconds by --rollback", ["precise", "approximate"], [
        (f"{workload.name}, {how}", workload, [(how, rollback) for rollback in ("precise", "approximate", "auto")])
        for workload, how in ROLLBACK_CHOICES])
    return missed + choices(bench, "Seconds by --state-saving", ["reverse", "checkpoint"], [
        (workload.name, workload, [(how, "precise") for how in ("reverse", "checkpoint", "auto")])
        for workload in SAVING_CHOICES])


def epidemic(bench: Bench, seed: int, engine: str, mode: Mode) -> tuple[Curve, Run]:
    run = bench.run(bench.ours(EPIDEMIC, engine, "--seed", str(seed), "--out", "census", *flags(mode)))
    curve: Curve = defaultdict(int)
    with (bench.scratch / "census/census.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            for stage in ("healthy", *STAGES, "cured"):
                curve[stage, float(row["time"])] += int(row[stage])
                curve["all", float(row["time"])] += int(row[stage])
    if len({count for (stage, _), count in curve.items() if stage == "all"}) != 1:
        raise Failure(f"the population changes with seed {seed} and {' '.join(flags(mode))}")
    return curve, run


def accuracy(bench: Bench) -> int:
    """Compares the mean curves, at each census, by the precise runs' standard deviation there."""
    seeds = range(1, 6 * bench.rounds + 1)
    precise = [epidemic(bench, seed, "sequential", ("reverse", "precise"))[0] for seed in seeds]
    table = Table(f"Tuberculosis over {len(seeds)} seeds", "Saving", "Restores for each region and run", "Stage",
                  "Peak of the precise mean", "Largest difference of the means", "The same in standard deviations")
    for how in ("reverse", "checkpoint"):
        curves, runs = zip(*(epidemic(bench, seed, "eight", (how, "approximate")) for seed in seeds))
        restores = mean(run.report["approximate_rollbacks"] for run in runs) / float(EPIDEMIC.params["side"]) ** 2
        for stage in STAGES:
            points = [([one[point] for one in precise], mean(one[point] for one in curves))
                      for point in precise[0] if point[0] == stage]
            deviations = max(abs(ours - mean(theirs)) / max(stdev(theirs), 1) for theirs, ours in points)
            table.row(how, f"{restores:.0f}", stage, f"{max(mean(theirs) for theirs, _ in points):.0f}",
                      f"{max(abs(ours - mean(theirs)) for theirs, ours in points):.1f}",
                      table.at_most(deviations, 1))
    return table.missed

"""Two MPI ranks beside two threads, and what the network costs."""
from dataclasses import replace
from statistics import median

from measure import Bench, Command, Run, check_digests, ratio, seconds_text, typical_seconds
from mpirun import mpirun
from table import Table
from workloads import PHOLD_16K, PHOLD_1M, Workload, phold


def on_ranks(bench: Bench, workload: Workload, engine: str, ranks: int = 2, over_tcp: bool = False) -> Command:
    command = bench.ours(workload, "auto", "--engine", engine, mpi=True)
    return replace(command, words=[*mpirun(over_tcp), "-n", str(ranks), *command.words])


def inside(runs: list[Run]) -> list[Run]:
    """Timed by the program itself, from `init` to the digest, so without the launch."""
    return [replace(run, seconds=run.report["seconds"]) for run in runs]


def speed(bench: Bench) -> int:
    table = Table("Speed of two ranks over two threads", "Workload", "Two threads, s", "Without the launch",
                  "The same over TCP", "Whole processes", "Whole processes, ten times as long")
    for workload in (PHOLD_16K, PHOLD_1M):
        long = workload.longer(10)
        threads, shared, tcp = bench.in_turns([bench.ours(workload, "two"), on_ranks(bench, workload, "timewarp"),
                                               on_ranks(bench, workload, "timewarp", over_tcp=True)])
        check_digests(workload, [threads, shared, tcp])
        longer = bench.in_turns([bench.ours(long, "two"), on_ranks(bench, long, "timewarp")], min(3, bench.rounds))
        table.row(workload.name, f"{typical_seconds(threads):.2f}",
                  table.at_least(ratio(inside(threads), inside(shared)), 0.8),
                  f"{ratio(inside(threads), inside(tcp)):.2f}", table.at_least(ratio(threads, shared), 0.8),
                  table.at_least(ratio(*longer), 0.8))
    return table.missed


def memory(bench: Bench) -> None:
    workload = phold("PHOLD, 8,388,608 entities", max(1024, round(min(1, bench.scale) * (1 << 23))), 0.1, 1)
    table = Table("Peak MB of the largest rank", "Workload", "One rank", "Two", "Four")
    table.row(workload.name,
              *(f"{bench.run(on_ranks(bench, workload, 'timewarp', ranks)).megabytes:.0f}" for ranks in (1, 2, 4)))


def costs(bench: Bench) -> None:
    def each_event(workload: Workload, engine: str, over_tcp: bool) -> float:
        runs = inside(bench.in_turns([on_ranks(bench, workload, engine, over_tcp=over_tcp)])[0])
        return median(run.seconds / max(1, run.events) for run in runs)

    table = Table("Costs between two ranks", "Transport", "A round, µs", "A parcel, µs", "An event in a parcel, ns")
    for name, over_tcp in [("Shared memory", False), ("TCP on loopback", True)]:
        # With one event pending and no lookahead, each takes a round. Half of the second's are sent to the other rank.
        staying, hopping = (each_event(phold("", 2, remote, 20000), "conservative", over_tcp) for remote in (0, 1))
        # Each rank runs half of the events, and half of the second's cross.
        near, far = (each_event(phold("", 16384, remote, 320), "timewarp", over_tcp) for remote in (0, 1))
        table.row(name, f"{1e6 * staying:.1f}", f"{2e6 * (hopping - staying):.1f}", f"{4e9 * (far - near):.0f}")


def beside_peers(bench: Bench, commands: list[tuple[str, str]], limit: float) -> int:
    table = Table("Seconds on two ranks", "Workload", "Ebb", "Fastest peer", "Its seconds", "Ebb over it")
    for workload in (PHOLD_16K, PHOLD_1M):
        contest = bench.beside_peers(on_ranks(bench, workload, "auto"),
                                     [(name, bench.other(command, workload, limit)) for name, command in commands])
        theirs = contest.theirs[contest.fastest]
        table.row(workload.name, seconds_text(contest.ours), contest.fastest, seconds_text(theirs),
                  table.at_least(ratio(theirs, contest.ours), 8, 1))
    return table.missed


def ranks(bench: Bench, peers: list[tuple[str, str]], limit: float) -> int:
    """Of the peers' commands, it takes those that start with `mpirun`."""
    missed = speed(bench)
    memory(bench)
    costs(bench)
    launched = [(name, command) for name, command in peers if command.split()[0] == "mpirun"]
    return missed + (beside_peers(bench, launched, limit) if launched else 0)

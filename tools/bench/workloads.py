"""What is measured, and the targets."""
from dataclasses import dataclass, field, replace


@dataclass(frozen=True)
class Workload:
    name: str
    model: str
    until: float
    params: dict[str, float | str] = field(default_factory=dict)
    # If the model has this parameter, it sets the length of the run in place of `until`.
    length_param: str = "hops"

    def longer(self, factor: float) -> "Workload":
        """The same work for `factor` times as long."""
        if (name := self.length_param) in self.params:
            return replace(self, params={**self.params, name: max(1, round(float(self.params[name]) * factor))})
        return replace(self, until=self.until * factor)

    def options(self) -> list[str]:
        words = ["--until", str(self.until)]
        for name, value in self.params.items():
            words += ["-p", f"{name}={value}"]
        return words


@dataclass(frozen=True)
class Standard:
    """A workload that the ruler and other engines can run too."""

    workload: Workload
    floor_multiple_max: float | None
    two_thread_gain_min: float
    peer_multiple_min: float | None


def phold(name: str, entities: int, remote: float, until: float, work: int = 0) -> Workload:
    return Workload(name, "phold", until, {"entities": entities, "remote": remote, "work": work})


def ties(name: str, entities: int, remote: float, until: float, chains: int, length: int) -> Workload:
    return Workload(name, "ties", until, {"entities": entities, "remote": remote, "chains": chains, "length": length})


def shape(name: str, **params: float | str) -> Workload:
    return Workload(name, "shapes", float("inf"), {"hops": 600, **params})


PHOLD_16K = phold("phold-16k", 16384, 0.1, 640)
PHOLD_1M = phold("phold-1m", 1048576, 0.1, 10)

STANDARD = [
    Standard(phold("phold-128", 128, 0.5, 80000), 1.5, 0.5, 2.5),
    Standard(PHOLD_16K, 1.5, 1.3, 10),
    Standard(PHOLD_1M, 1.5, 1.3, 10),
    Standard(ties("ties-easy", 65536, 0.5, 80.5, 1, 2), 2.5, 1.0, 10),
    Standard(ties("ties-hard", 131072, 0.1, 5.5, 3, 5), 2.5, 1.3, 10),
    Standard(phold("phold-work", 16384, 0.1, 100, work=500), None, 1.8, None),
]

TIED = [case for case in STANDARD if case.workload.model == "ties"]
CHAIN = replace(ties("16 chains of 100,000", 16, 0.5, 1.5, 1, 100_000), length_param="length")

EXAMPLES = [
    Workload("SIRS, 131,072 people", "sirs", 8, {"regions": 1024}),
    Workload("30,000 neurons", "neurons", 250, {"neurons": 30000}),
    Workload("Packet network, 1,024 routers", "packet_network", 1, {"routers": 1024}),
]

LOOKAHEAD_16K = Workload("phold-16k, lookahead 0.5", "coupling", 640, {"gap": 0.5})

# Each with whether it has lookahead.
PROTOCOL_CASES = [
    (LOOKAHEAD_16K, True),
    (Workload("phold-16k, lookahead 0.001", "coupling", 640, {"gap": 0.001}), True),
    (Workload("phold-128, lookahead 0.5", "coupling", 40000, {"entities": 128, "remote": 0.5, "gap": 0.5}), True),
    (phold("phold-16k", 16384, 0.1, 320), False),
    (phold("phold-128", 128, 0.5, 40000), False),
    (Workload("Dense and loose", "coupling", 40, {"entities": 131000, "dense": 1000, "remote": 1}), False),
    *((case.workload, False) for case in TIED),
    (EXAMPLES[0].longer(0.5), False),
    (EXAMPLES[2].longer(0.5), True),
]


def memory_phold(name: str, until: float, **params: float) -> Workload:
    """Unless told otherwise, each node holds 80 kB and an event writes 256 bytes."""
    usual = {"nodes": 1024, "buffers": 100, "words": 200, "run": 8, "remote": 0.1, "noncore": 0.9}
    return Workload(name, "phold_memory", until, {**usual, **params})


NONCORE_SHARES = [memory_phold(f"{percent}%", 1500, noncore=percent / 100) for percent in (0, 25, 50, 75, 90)]
LIGHT_WRITES = memory_phold("Light writes", 1500)
HEAVY_WRITES = memory_phold("Heavy writes", 2000, nodes=256, buffers=20, run=200, writes=16, giving=0.02)
MANY_ROLLBACKS = memory_phold("Many rollbacks", 20000, nodes=16, remote=1)

# For each way of saving state, one that favours approximate rollback and one that favours precise.
ROLLBACK_CHOICES = [(HEAVY_WRITES, "reverse"), (MANY_ROLLBACKS, "reverse"), (LIGHT_WRITES, "checkpoint"),
                    (MANY_ROLLBACKS, "checkpoint")]
SAVING_CHOICES = [LIGHT_WRITES, HEAVY_WRITES]

EPIDEMIC = Workload("tuberculosis", "tuberculosis", 1500,
                    {"side": 8, "shares": "95,4,1,0,0", "contagion": 0.0005, "activation": 0.001})

HOT = [shape("hot tenth, contiguous", heat="contiguous"), shape("hot tenth, strided", heat="strided")]

# Each beside the PHOLD with as many pending events.
CLIFFS = [
    (shape("constant delays", delays="constant"), PHOLD_16K),
    (shape("bimodal delays", delays="bimodal"), PHOLD_16K),
    (shape("heavy-tailed delays", delays="heavy_tailed"), PHOLD_16K),
    (shape("time unit 1e-9", unit=1e-9), PHOLD_16K),
    (shape("time unit 1e9", unit=1e9), PHOLD_16K),
    (shape("thousandfold growth", entities=1048576, sparse_until=1000, hops=9), PHOLD_1M),
    (Workload("a million on one entity", "pileup", 10.25), PHOLD_1M),
    (Workload("timers postponed", "watchdogs", 640), PHOLD_16K),
    (Workload("timers moved both ways", "watchdogs", 640, {"both_ways": "true"}), PHOLD_16K),
    (Workload("256-byte payloads", "freight", 640), PHOLD_16K),
    *[(hot, PHOLD_16K) for hot in HOT],
]

# Where the automatic engine's first guess is wrong, or the choice is close.
AWKWARD = [
    Workload("one token, 100,000 entities", "token", 5e6),
    phold("phold-2k", 2048, 0.1, 5000),
    phold("64 slow entities", 64, 0.1, 2000, work=2000),
    phold("phold-8k, all remote", 8192, 1.0, 1200),
]

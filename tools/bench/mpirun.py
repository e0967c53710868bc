"""Starts Open MPI jobs that stay on this machine, for the benchmark and the tests."""
import os

# Ranks talk through shared memory or loopback, and may outnumber the cores.
SETTINGS = {"pml": "ob1", "btl_tcp_if_include": "lo", "oob_tcp_if_include": "lo", "rmaps_base_oversubscribe": "1"}


def mpirun(over_tcp: bool = False) -> list[str]:
    """The command, up to its `-n`."""
    settings = {**SETTINGS, "btl": "self,tcp" if over_tcp else "self,vader"}
    words = ["mpirun", "--quiet", *(["--allow-run-as-root"] if os.geteuid() == 0 else [])]
    return words + [word for setting in settings.items() for word in ("--mca", *setting)]

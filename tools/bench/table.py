"""Markdown tables in which a missed target is marked."""


class Table:
    def __init__(self, title: str, *columns: str) -> None:
        self.missed = 0
        print(f"\n{title}\n\n| {' | '.join(columns)} |\n|---|{'--:|' * (len(columns) - 1)}", flush=True)

    def row(self, *cells: str) -> None:
        print(f"| {' | '.join(cells)} |", flush=True)

    def at_most(self, value: float, target: float | None, digits: int = 2) -> str:
        return self._judged(value, target is None or value <= target, digits)

    def at_least(self, value: float, target: float | None, digits: int = 2) -> str:
        return self._judged(value, target is None or value >= target, digits)

    def _judged(self, value: float, met: bool, digits: int) -> str:
        self.missed += not met
        return f"{value:.{digits}f}" + ("" if met else " (short)")

"""A bar chart of seconds, as SVG."""
from html import escape

COLOURS = ["#0b6e99", "#63b7d9", "#9a9a9a", "#d9822b", "#b5493f", "#7a5ba6", "#4f9d69"]
LEFT, WIDTH, BAR = 100, 520, 13


def text(x: float, y: float, words: str, anchor: str = "start") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{escape(words)}</text>'


def chart(seconds: dict[str, dict[str, tuple[float, bool]]]) -> str:
    """By workload and contender: the time, and whether the run was stopped there. Each workload has its own scale."""
    contenders = list(dict.fromkeys(name for times in seconds.values() for name in times))
    parts = [text(10, 20, "Seconds for a whole run; shorter is better. Each workload has its own scale.")]
    y = 36
    for workload, times in seconds.items():
        parts.append(text(LEFT - 8, y + BAR - 3, workload, "end"))
        longest = max(value for value, _ in times.values())
        for name, (value, stopped) in times.items():
            length = max(1, WIDTH * value / longest)
            colour = COLOURS[contenders.index(name) % len(COLOURS)]
            parts.append(f'<rect x="{LEFT}" y="{y}" width="{length:.0f}" height="{BAR - 2}" fill="{colour}"/>')
            parts.append(text(LEFT + length + 6, y + BAR - 3, f"{'over ' if stopped else ''}{value:.2f}  {name}"))
            y += BAR
        y += BAR
    head = (f'<svg xmlns="http://www.w3.org/2000/svg" width="{LEFT + WIDTH + 180}" height="{y}" '
            'font-family="sans-serif" font-size="11">')
    return "\n".join([head, '<rect width="100%" height="100%" fill="white"/>', *parts, "</svg>\n"])

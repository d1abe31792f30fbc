"""A bar chart as SVG: a panel for each measure, and a bar for each master."""

from collections.abc import Mapping, Sequence
from statistics import median

WIDTH, LABELS, LONGEST, LINE = 640, 130, 430, 22
OURS, THEIRS = "#0072b2", "#999999"


def bars(panels: Mapping[str, Mapping[str, Sequence[float]]]) -> str:
    shapes, y = [], 0
    for title, masters in panels.items():
        y += LINE + 6
        shapes.append(f'<text x="12" y="{y}" font-weight="bold">{title}</text>')
        medians = {name: median(runs) if runs else 0 for name, runs in masters.items()}
        for rank, (name, value) in enumerate(medians.items()):
            y += LINE
            length = LONGEST * value / max(medians.values())
            figure = f"{value:.3f}" if value else "failed"
            shapes += [
                f'<text x="{LABELS - 8}" y="{y}" text-anchor="end">{name}</text>',
                f'<rect x="{LABELS}" y="{y - 13}" width="{length:.0f}" height="16"'
                f' fill="{THEIRS if rank else OURS}"/>',
                f'<text x="{LABELS + length + 6:.0f}" y="{y}">{figure}</text>',
            ]
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{y + 16}"'
        ' font-family="sans-serif" font-size="14">\n'
        '<rect width="100%" height="100%" fill="white"/>\n' + "\n".join(shapes) + "\n</svg>\n"
    )

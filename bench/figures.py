"""The default map with its figure, against the curves and the attractors of the same window."""
import json
import math
import tempfile
from pathlib import Path
from typing import Any

from timing import PROGRAM, best_time, hurwitz, output, report, require

WINDOWS = {"cases/reactor.case": "-x Da=0.01:0.2 -y B=4:12",
           "bench/malaria.case": "-x sv -y bhv",
           "bench/patches.case": "-x K -y D",
           "bench/hodgkin-huxley.case": "-x I -y gK",
           "bench/morris-lecar.case": "-x I -y phi",
           "bench/feedback-loop.case": "-x g -y k"}

Cell = tuple[int, int]


def position(axis: Any, value: float) -> float:
    """In cells from the low end of a linear axis."""
    low, high = axis["range"]
    return float((value - low) / (high - low) * len(axis["values"]))


def crossed_cells(grid: Any, curves: Any) -> set[Cell]:
    crossed = set()
    for curve in curves:
        points = [(position(grid["x"], x), position(grid["y"], y)) for x, y in curve["points"]]
        for (x0, y0), (x1, y1) in zip(points, points[1:]):
            steps = 1 + int(4 * math.hypot(x1 - x0, y1 - y0))
            crossed |= {(int(x0 + (x1 - x0) * k / steps), int(y0 + (y1 - y0) * k / steps)) for k in range(steps + 1)}
    return crossed


def changes(rows: list[list[int]]) -> list[Cell]:
    """The cells that differ from their neighbour to the left or below."""
    return [(i, j) for j, row in enumerate(rows) for i, region in enumerate(row)
            if region != row[max(i - 1, 0)] or region != rows[max(j - 1, 0)][i]]


def against_curves(case: str, window: str, figure: Path) -> None:
    """Each change of region needs a curve within a cell. A curve between unstable states may change no region."""
    words = [str(PROGRAM), "map", case, *window.split(), "--threads", "1"]
    ours = best_time(lambda: output([*words, "-o", str(figure)]))
    require(figure.read_bytes().startswith(b"%PDF"), f"the figure of {case}")
    grid = json.loads(output([*words, "--json"]))
    theirs, plane = hurwitz(f"curves {case} {window}", repeats=5)
    near = {(i + a, j + b) for i, j in crossed_cells(grid, plane["curves"]) for a in (-1, 0, 1) for b in (-1, 0, 1)}
    boundary = changes(grid["cells"])
    require(bool(boundary) and near.issuperset(boundary), f"the boundaries of {case}")
    report(f"{Path(case).stem} map and figure: our curves", ours, theirs,
           f"{ours / theirs:.3g} times the time; {len(boundary)} changes of region, each on a curve")


def against_attractors(figure: Path) -> None:
    """There must be a cycle just where the plain map has no stable equilibrium."""
    words = [str(PROGRAM), *"map cases/holling.case -x K=0.1:8 -y m=0.2:0.95 --threads 1".split()]
    times, restless = [], []
    for more, key in (([], "equilibria"), (["--attractors"], "attractors")):
        times.append(best_time(lambda: output([*words, *more, "-o", str(figure)])))
        grid = json.loads(output([*words, *more, "--json"]))
        ids = {region["id"] for region in grid["regions"]
               if all(item.get("stability") == "unstable" or item.get("kind") == "cycle" for item in region[key])}
        restless.append([[cell in ids for cell in row] for row in grid["cells"]])
    require(restless[0] == restless[1], "where the Holling model cycles")
    report("holling map of attractors: our plain map", times[1], times[0], f"{times[1] / times[0]:.3g} times the time")


def figures() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for case, window in WINDOWS.items():
            against_curves(case, window, Path(folder, Path(case).stem + ".pdf"))
        against_attractors(Path(folder, "attractors.pdf"))

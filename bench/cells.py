"""The time that a cell of a large map takes, against the loops that a user would write."""
import json

from peers import scipy_cell_time
from timing import BUILD, output, repeated, report, require

GRID, LARGE_GRID, DELAY_GRID = 2000, 10000, 500
MODELS = ("isola", "chain", "reactor", "malaria", "patches", "hodgkin-huxley", "morris-lecar", "feedback-loop",
          "parasitoid")


def map_cells(model: str, grid: int) -> dict[str, float]:
    """bench/maps itself fails if the map and the loop disagree."""
    runs = [json.loads(text) for _, text in repeated(lambda: output([str(BUILD / "bench/maps"), model, str(grid)]), 3)]
    return {key: (max if key == "megabytes" else min)(run[key] for run in runs) for key in runs[0]}


def against_loop(name: str, cells: dict[str, float]) -> None:
    report(f"{name} map, a cell: LAPACK loop", cells["ours"], cells["loop"],
           f"{cells['megabytes']} MB, {cells['searches']} searches, "
           f"{cells['equal']} of {cells['compared']} cells equal")


def maps() -> None:
    base = map_cells("cannibalism", GRID)
    against_loop("e-d", base)
    for model in MODELS:
        against_loop(model, map_cells(model, GRID))
    against_loop("gestation", map_cells("gestation", DELAY_GRID))
    large = map_cells("cannibalism", LARGE_GRID)
    report(f"e-d map, a cell: {LARGE_GRID}^2 against {GRID}^2", large["ours"], base["ours"], f"{large['megabytes']} MB")
    require(base["hand_disagreements"] == 0, "the hand-vectorised map")
    report("e-d map, a cell: hand-vectorised loop", base["ours"], base["hand"])
    # Last, because a child's peak memory starts from its parent's.
    if scipy := scipy_cell_time(GRID):
        report("e-d map, a cell: SciPy", base["ours"], scipy)

"""Usage: run.py BUILD_DIR [PART...], from the top of the sources. Prints speed ratios, all from this one run."""
import json
import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

from peers import Auto, best_time, have_auto, scipy_cell_time

BUILD = Path(sys.argv[1]).resolve()
CANNIBALISM = "cases/cannibalism.case"
PERIOD = 18.089107085  # of its cycle at e = 1.22, by shooting with a method of order 8


def report(work: str, ours: float, theirs: float, note: str = "") -> None:
    print(f"{work:46} {ours:9.3g} s {theirs:9.3g} s {theirs / ours:8.2f}  {note}", flush=True)


def require(agreed: bool, what: str) -> None:
    if not agreed:
        sys.exit(f"the two sides disagree on {what}")


def hurwitz(call: str, threads: int = 1, repeats: int = 15) -> tuple[float, Any]:
    """The time of the whole process printing its table, and the result as JSON."""
    words = [str(BUILD / "hurwitz"), *call.split(), "--threads", str(threads)]
    seconds = best_time(lambda: subprocess.run(words, check=True, stdout=subprocess.DEVNULL), repeats)
    return seconds, json.loads(subprocess.check_output([*words, "--json"]))


def map_cells(model: str, grid: int) -> dict[str, float]:
    runs = [json.loads(subprocess.check_output([BUILD / "bench/maps", model, str(grid)])) for _ in range(3)]
    require(not any(run["disagreements"] for run in runs), f"the {model} map")
    return {key: min(run[key] for run in runs) for key in runs[0]}


def maps() -> None:
    base = map_cells("cannibalism", 2000)
    report("e-d map, a cell: LAPACK loop", base["ours"], base["loop"], f"{base['megabytes']} MB")
    require(base["hand_disagreements"] == 0, "the hand-vectorised map")
    report("e-d map, a cell: hand-vectorised loop", base["ours"], base["hand"])
    if scipy := scipy_cell_time(2000):
        report("e-d map, a cell: SciPy", base["ours"], scipy)
    for model in ("isola", "reactor", "chain"):
        cells = map_cells(model, 2000)
        report(f"{model} map, a cell: LAPACK loop", cells["ours"], cells["loop"], f"{cells['searches']} searches")
    large = map_cells("cannibalism", 10000)
    report("e-d map, a cell: 10000^2 against 2000^2", large["ours"], base["ours"], f"{large['megabytes']} MB")


def threads() -> None:
    for call in ("map cases/reactor.case -x Da=0.01:0.2 -y B=4:12 --grid 2000", f"check {CANNIBALISM}"):
        # In turns, so that a busy spell of the machine falls on both sides.
        turns = [[hurwitz(call, count, 1) for count in (1, 2)] for _ in range(5)]
        require(turns[0][0][1] == turns[0][1][1], call)
        one, two = (min(turn[side][0] for turn in turns) for side in (0, 1))
        report(f"{call.split()[0]}: two threads against one", two, one)


def hopf_values(sweep: Any) -> list[float]:
    return sorted(point["p"] for point in sweep["points"] if point["type"] == "hopf")


def cannibalism(auto: Auto) -> None:
    branch = "NDIM=3, IPS=1, IRS=0, ICP=[1], DS=0.01, DSMAX=0.05, UZSTOP={1: 3.0}"
    theirs = best_time(lambda: (auto.compile(), auto.run(branch)))
    (hopf,) = auto.hopf_rows()
    ours, sweep = hurwitz(f"sweep {CANNIBALISM} -x e")
    require(math.isclose(hopf_values(sweep)[0], hopf[4], rel_tol=1e-6), "the Hopf point")
    report("sweep: AUTO compiles and runs one branch", ours, theirs)
    report("curves: the same", hurwitz(f"curves {CANNIBALISM} -x d -y e")[0], theirs)

    auto.keep_solutions()
    cycles(auto, round(hopf[3]))


def cycles(auto: Auto, label: int) -> None:
    """AUTO runs at 50 intervals, and at twice as many until its period is right to 1e-8 too."""
    ours, sweep = hurwitz(f"sweep {CANNIBALISM} -x e=1.18:1.22 --cycles")
    require(math.isclose(sweep["families"][0]["orbits"][-1]["period"], PERIOD, rel_tol=1e-8), "the period")
    for intervals in (50, 100, 200, 400, 800):
        family = f"NDIM=3, IPS=2, IRS={label}, ICP=[1, 11], NTST={intervals}, DS=0.01, DSMAX=0.05, UZSTOP={{1: 1.22}}"
        theirs = best_time(lambda: auto.run(family), 3)
        error = abs(auto.rows()[-1][-1] / PERIOD - 1)
        report(f"cycles: AUTO runs, {intervals} intervals", ours, theirs,
               f"{len(auto.rows())} steps, period off by {error:.0e}")
        if error < 1e-8:
            return


def brusselator(auto: Auto) -> None:
    auto.compile()
    theirs = best_time(lambda: auto.run("NDIM=100, IPS=1, IRS=0, ICP=[1], DS=0.01, DSMAX=0.05, UZSTOP={1: 5.6}"), 3)
    ours, sweep = hurwitz("sweep bench/brusselator.case -x B=4:5.6", repeats=3)
    found, wanted = hopf_values(sweep), [row[4] for row in auto.hopf_rows()]
    require(len(found) == len(wanted) and all(math.isclose(a, b, rel_tol=1e-6) for a, b in zip(found, wanted)),
            "the Brusselator's Hopf points")
    report("Brusselator: AUTO runs", ours, theirs, f"AUTO takes {len(auto.rows())} steps")


def against_auto() -> None:
    if not have_auto():
        print("AUTO or gfortran is absent: skipped")
        return
    with tempfile.TemporaryDirectory() as folder:
        cannibalism(Auto("bench/cannibalism.f90", Path(folder)))
        brusselator(Auto("bench/brusselator.f90", Path(folder)))


if __name__ == "__main__":
    print(f"{'work: the other side':46} {'ours':>11} {'theirs':>11} {'ratio':>8}")
    for part in (maps, threads, against_auto):
        if part.__name__ in sys.argv[2:] or not sys.argv[2:]:
            part()

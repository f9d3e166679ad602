"""Sweeps, curves and cycles against AUTO-07p."""
import math
import tempfile
from pathlib import Path
from typing import Any

from peers import Auto, have_auto
from timing import best_time, hurwitz, report, require

CANNIBALISM = "cases/cannibalism.case"
PERIOD = 18.089107085  # of its cycle at e = 1.22, by shooting with a method of order 8
CHORD_ERROR = 1e-3  # of a straight line between the points of a curve


def hopf_values(sweep: Any) -> list[float]:
    return sorted(point["p"] for point in sweep["points"] if point["type"] == "hopf")


def hopf_crossings(plane: Any, x: float) -> list[float]:
    return [y0 + (y1 - y0) * (x - x0) / (x1 - x0) for curve in plane["curves"] if curve["type"] == "hopf"
            for (x0, y0), (x1, y1) in zip(curve["points"], curve["points"][1:]) if (x0 < x) != (x1 < x)]


def cannibalism(auto: Auto) -> None:
    branch = "NDIM=3, IPS=1, IRS=0, ICP=[1], DS=0.01, DSMAX=0.05, UZSTOP={1: 3.0}"
    theirs = best_time(lambda: (auto.compile(), auto.run(branch)))
    (hopf,) = auto.hopf_rows()
    ours, sweep = hurwitz(f"sweep {CANNIBALISM} -x e")
    require(math.isclose(hopf_values(sweep)[0], hopf[4], rel_tol=1e-6), "the Hopf point")
    report("sweep: AUTO compiles and runs one branch", ours, theirs)
    ours, plane = hurwitz(f"curves {CANNIBALISM} -x d -y e")
    require(any(math.isclose(e, hopf[4], rel_tol=CHORD_ERROR) for e in hopf_crossings(plane, 5.2)), "the Hopf curve")
    report("curves: the same", ours, theirs)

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

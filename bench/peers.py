"""The other programs in the benchmark: AUTO-07p and SciPy."""
import shutil
import subprocess
from pathlib import Path
from typing import Optional

from timing import best_time

AUTO_OBJECTS = sorted(Path("/usr/lib/auto-07p/lib").glob("*.o"))
UNUSED_ROUTINES = "".join(f"subroutine {name}\nend subroutine\n" for name in ("BCND", "ICND", "FOPT", "PVLS"))
COMMON_CONSTANTS = ("ILP=1, NTST=50, NCOL=4, IAD=3, ISP=2, ISW=1, IPLT=0, NBC=0, NINT=0, NMX=5000, NPR=5000, MXBF=0,\n"
                    "IID=0, ITMX=8, ITNW=7, NWTN=3, JAC=1, EPSL=1e-9, EPSU=1e-9, EPSS=1e-7, DSMIN=1e-8, IADS=1\n")


def have_auto() -> bool:
    return bool(AUTO_OBJECTS and shutil.which("gfortran"))


class Auto:
    """One equations file, compiled and run in a folder of its own."""

    def __init__(self, equations: str, folder: Path) -> None:
        self.folder = folder
        (folder / "model.f90").write_text(Path(equations).read_text() + UNUSED_ROUTINES)

    def compile(self) -> None:
        subprocess.run(["gfortran", "-O2", "-fopenmp", "model.f90", *AUTO_OBJECTS, "-o", "model"],
                       cwd=self.folder, check=True)

    def run(self, constants: str) -> None:
        (self.folder / "fort.2").write_text(COMMON_CONSTANTS + constants + "\n")
        subprocess.run(["./model"], cwd=self.folder, check=True, capture_output=True)

    def keep_solutions(self) -> None:
        shutil.copy(self.folder / "fort.8", self.folder / "fort.3")

    def rows(self) -> list[list[float]]:
        """Branch, point, type, label, parameter, ..., for each step of the last run."""
        lines = [line.split() for line in (self.folder / "fort.7").read_text().splitlines()]
        return [[float(word) for word in line] for line in lines if line and line[0] != "0"]

    def hopf_rows(self) -> list[list[float]]:
        return [row for row in self.rows() if row[2] == 3]


def scipy_cell_time(grid: int) -> Optional[float]:
    """Seconds a cell of the e-d map takes by fsolve and eigvals, each warm-started; None without SciPy."""
    try:
        import numpy as np
        from scipy.optimize import fsolve
    except ImportError:
        return None
    c, b1, b2, d = 4.4, 2.5, 1.5, 0.3

    def rates(s: np.ndarray, e: float) -> list[float]:
        x, y, z = s
        return [-x + y + e * x * y + x * z, b1 * x - c * y - d * x * y, (b2 - x) * z]

    def jacobian(s: np.ndarray, e: float) -> list[list[float]]:
        x, y, z = s
        return [[-1 + e * y + z, 1 + e * x, x], [b1 - d * y, -c - d * x, 0], [-z, 0, b2 - x]]

    def column() -> None:
        y = b1 * b2 / (c + d * b2)
        states = [[0, 0, 0], [(c - b1) / (b1 - d), (c - b1) / (c - d), 0], [b2, y, 1 - y / b2 - y]]
        for e in np.linspace(1, 3, grid):
            states = [fsolve(rates, s, (e,), jacobian, full_output=True)[0] for s in states]
            growth = [np.linalg.eigvals(jacobian(s, e)).real.max() for s in states]
        assert growth[1] > 0 and abs(states[2][1] - y) < 1e-8

    return best_time(column, 2) / grid

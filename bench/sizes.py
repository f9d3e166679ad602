"""How the time grows with the number of states, and what the smallest job costs."""
import math
from typing import Callable

from timing import best_time, hurwitz, output, report, require, timed_json

SHORT, LONG = 200, 2000


def one_way(n: int) -> list[float]:
    """The equilibrium of bench/one-way.case: each stage solves x + 0.01 x^2 = its supply."""
    x = [1.0]
    for _ in range(n):
        x.append(2 * x[-1] / (1 + math.sqrt(1 + 0.04 * x[-1])))
    return x[1:]


def two_way(n: int) -> list[float]:
    """That of bench/two-way.case, by Newton's method with tridiagonal elimination."""
    diffusion, x = 5, [1.0] * n
    for _ in range(10):
        step = [1 + (i + 1) / n - x[i] - x[i]**2 + diffusion * (x[max(i - 1, 0)] - 2 * x[i] + x[min(i + 1, n - 1)])
                for i in range(n)]
        pivot = [1 + 2 * x[i] + diffusion * ((i > 0) + (i < n - 1)) for i in range(n)]
        for i in range(1, n):
            pivot[i] -= diffusion**2 / pivot[i - 1]
            step[i] += diffusion * step[i - 1] / pivot[i - 1]
        above = 0.0
        for i in reversed(range(n)):
            above = (step[i] + diffusion * above) / pivot[i]
            x[i] += above
    return x


def chain_time(name: str, wanted: list[float]) -> float:
    """Each chain has one equilibrium. It is stable, by a triangular or diagonally dominant Jacobian."""
    seconds, result = timed_json(["equilibria", f"bench/{name}.case", "--set", f"n={len(wanted)}"])
    what = f"the {name} chain of {len(wanted)}"
    require([point["stability"] for point in result["equilibria"]] == ["stable"], what)
    found = list(result["equilibria"][0]["state"].values())
    require(len(found) == len(wanted) and all(math.isclose(a, b, rel_tol=1e-9) for a, b in zip(found, wanted)), what)
    return seconds


def chains() -> None:
    solvers: dict[str, Callable[[int], list[float]]] = {"one-way": one_way, "two-way": two_way}
    for name, solve in solvers.items():
        short, long = (chain_time(name, solve(n)) for n in (SHORT, LONG))
        report(f"{name} chain: {LONG} states against {SHORT}", long, short, f"{long / short:.3g} times the time")


def startup() -> None:
    ours, result = hurwitz("equilibria cases/logistic.case", repeats=50)
    require([point["stability"] for point in result["equilibria"]] == ["unstable", "stable"], "logistic growth")
    report("equilibria of logistic growth: an empty process", ours, best_time(lambda: output(["true"]), 50))

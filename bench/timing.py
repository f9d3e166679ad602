"""What the parts of the benchmark share: timing a program, and printing a row."""
import json
import subprocess
import sys
import time
from pathlib import Path
from typing import Any, Callable, TypeVar

BUILD = Path(sys.argv[1]).resolve()
PROGRAM = BUILD / "hurwitz"
ENOUGH_SECONDS = 5  # work is not repeated once it has taken this long in all

Result = TypeVar("Result")


def repeated(work: Callable[[], Result], repeats: int) -> list[tuple[float, Result]]:
    runs: list[tuple[float, Result]] = []
    while len(runs) < repeats and sum(seconds for seconds, _ in runs) < ENOUGH_SECONDS:
        start = time.perf_counter()
        result = work()
        runs.append((time.perf_counter() - start, result))
    return runs


def best_time(work: Callable[[], object], repeats: int = 5) -> float:
    return min(seconds for seconds, _ in repeated(work, repeats))


def output(words: list[str]) -> bytes:
    done = subprocess.run(words, stdout=subprocess.PIPE)
    if done.returncode:
        last_output = done.stdout[-500:].decode(errors="replace")
        sys.exit(f"{' '.join(words)} ended with status {done.returncode}\n{last_output}")
    return done.stdout


def hurwitz(call: str, repeats: int = 15) -> tuple[float, Any]:
    """The time of the whole process printing its table on one thread, and the result as JSON."""
    words = [str(PROGRAM), *call.split(), "--threads", "1"]
    return best_time(lambda: output(words), repeats), json.loads(output([*words, "--json"]))


def timed_json(words: list[str], program: Path = PROGRAM) -> tuple[float, Any]:
    """For long work: the run that is timed prints the JSON too."""
    seconds, text = min(repeated(lambda: output([str(program), *words, "--threads", "1", "--json"]), 3))
    return seconds, json.loads(text)


def heading() -> None:
    print(f"{'work: the other side':52} {'ours':>11} {'theirs':>11} {'ratio':>8}", flush=True)


def report(work: str, ours: float, theirs: float, note: str = "") -> None:
    ratio = f"{theirs / ours:8.3g}" if theirs < 100 * ours else f"{theirs / ours:8.0f}"
    print(f"{work:52} {ours:9.3g} s {theirs:9.3g} s {ratio}  {note}", flush=True)


def require(agreed: bool, what: str) -> None:
    if not agreed:
        sys.exit(f"the two sides disagree on {what}")

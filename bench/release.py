"""Claims and curves, against the first release.

HURWITZ_RELEASE may name its program, beside its cases/. Otherwise it is built once, from git."""
import os
import subprocess
from collections import Counter
from pathlib import Path
from typing import Any, Optional

from figures import WINDOWS
from timing import BUILD, report, require, timed_json

COMMIT = "6298b30"
THRESHOLD = "bench/malaria-threshold.case"
SAMPLES = 10000


def build(tree: Path) -> None:
    tree.mkdir(parents=True, exist_ok=True)
    print(f"building {COMMIT}; see {tree}/build.log", flush=True)
    with (tree / "build.log").open("w") as log:
        archive = subprocess.run(["git", "archive", COMMIT], check=True, stdout=subprocess.PIPE, stderr=log).stdout
        subprocess.run(["tar", "-x"], input=archive, cwd=tree, check=True, stderr=log)
        for step in ("autoreconf -i", "./configure", f"make -j{os.cpu_count() or 1} hurwitz"):
            subprocess.run(step.split(), cwd=tree, check=True, stdout=log, stderr=log)


def released_program() -> Optional[Path]:
    named = os.environ.get("HURWITZ_RELEASE")
    program = Path(named).resolve() if named else BUILD / "build" / COMMIT / "hurwitz"
    if not named and not program.is_file():
        try:
            build(program.parent)
        except (OSError, subprocess.CalledProcessError) as failure:
            print(failure)
    return program if program.is_file() else None


def compare(what: str, ours: Any, theirs: Any) -> str:
    """Requires the same verdicts, or a proof of what only held."""
    require([claim["name"] for claim in ours] == [claim["name"] for claim in theirs] != [], what)
    for new, old in zip(ours, theirs):
        require(new["verdict"] == old["verdict"] or (old["verdict"], new["verdict"]) == ("holds", "proved"),
                f"\"{new['name']}\" of {new['file']}")
    better = sum(new["verdict"] != old["verdict"] for new, old in zip(ours, theirs))
    return f"verdicts: {len(ours) - better} equal, {better} now proved"


def released_cases(program: Path) -> None:
    cases = sorted(str(path) for path in program.parent.glob("cases/*.case"))
    if not cases:
        print(f"no cases/ beside {program}: skipped")
        return
    (ours, new), (theirs, old) = timed_json(["check", *cases]), timed_json(["check", *cases], program)
    report("check of the released cases: first release", ours, theirs,
           compare("the released claims", new["claims"], old["claims"]))


def threshold(program: Path) -> None:
    call = ["check", THRESHOLD, "--samples", str(SAMPLES)]
    (ours, new), (theirs, old) = timed_json(call), timed_json(call, program)
    report(f"malaria threshold, {SAMPLES} samples: first release", ours, theirs,
           f"{compare('the threshold', new['claims'], old['claims'])}; we took {new['claims'][0]['samples']} samples")


def curves(program: Path) -> None:
    """The figures are timed against these, so they must not get slower unseen."""
    for case, window in WINDOWS.items():
        call = ["curves", case, *window.split()]
        (ours, new), (theirs, old) = timed_json(call), timed_json(call, program)
        found, wanted = (Counter(item["type"] for item in side["curves"] + side["points"]) for side in (new, old))
        require(bool(wanted) and not wanted - found, f"the curves of {case}")
        report(f"{Path(case).stem} curves: first release", ours, theirs,
               f"{sum(found.values())} curves and points against {sum(wanted.values())}")


def release() -> None:
    program = released_program()
    if not program:
        print(f"commit {COMMIT} is not built, and HURWITZ_RELEASE names no program: skipped")
        return
    released_cases(program)
    threshold(program)
    curves(program)

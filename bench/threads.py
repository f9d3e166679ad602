"""Two threads against one."""
from timing import PROGRAM, best_time, output, report, require

CALLS = ("map cases/reactor.case -x Da=0.01:0.2 -y B=4:12 --grid 2000", "check cases/cannibalism.case")


def threads() -> None:
    for call in CALLS:
        sides = [[str(PROGRAM), *call.split(), "--threads", count] for count in ("1", "2")]
        require(output([*sides[0], "--json"]) == output([*sides[1], "--json"]), call)
        # In turns, so that a busy spell of the machine falls on both sides.
        turns = [[best_time(lambda: output(words), 1) for words in sides] for _ in range(5)]
        one, two = (min(turn[side] for turn in turns) for side in (0, 1))
        report(f"{call.split()[0]}: two threads against one", two, one)

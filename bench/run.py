"""Usage: run.py BUILD_DIR [PART...], from the top of the sources. Prints speed ratios, all from this one run."""
import os
import sys

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

from against_auto import against_auto
from cells import maps
from figures import figures
from release import release
from sizes import chains, startup
from threads import threads
from timing import heading

PARTS = {part.__name__: part for part in (maps, figures, release, against_auto, threads, chains, startup)}

if __name__ == "__main__":
    if not PARTS.keys() >= set(sys.argv[2:]):
        sys.exit(f"the parts are {', '.join(PARTS)}")
    heading()
    for name, part in PARTS.items():
        if name in sys.argv[2:] or not sys.argv[2:]:
            part()

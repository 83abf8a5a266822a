"""What each private use of Numba is worth: CPU seconds with them all, and then with each left out."""

import argparse
import os
import resource
import subprocess
import sys
from tempfile import TemporaryDirectory

from abm.choice.utility.store import FOLDER_VARIABLE
from calibration.infrastructure.jit_cache import cache_base
from calibration.infrastructure.numba_internals import PLAIN_VARIABLE, USES

_FEW = 1000
RUN = "import abm; abm.run({{'population.people': {people}, 'output.people': False}}, threads=2)"


def cpu_seconds(people: int, environment: dict[str, str]) -> float:
    def used() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    before = used()
    subprocess.run(
        [sys.executable, "-c", RUN.format(people=people)], env=os.environ | environment, check=True
    )
    return used() - before


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("uses", nargs="*", help=f"Any of: nothing, {', '.join(USES)}. By default, all.")
    parser.add_argument("--people", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    # Solved once beforehand, so that no row pays for the choice tables.
    tables = {FOLDER_VARIABLE: str(cache_base() / "choice-tables")}
    for people in (_FEW, options.people):
        cpu_seconds(people, tables)
    print("| Left out | A small run that compiles | A large run, at best |\n|---|--:|--:|")
    for use in options.uses or ["nothing", *USES]:
        with TemporaryDirectory() as folder:
            environment = tables | {PLAIN_VARIABLE: use, "NUMBA_CACHE_DIR": folder}
            first = cpu_seconds(_FEW, environment)
            large = min(cpu_seconds(options.people, environment) for _ in range(options.repeats))
        print(f"| {use} | {first:.1f} | {large:.1f} |", flush=True)


if __name__ == "__main__":
    main()

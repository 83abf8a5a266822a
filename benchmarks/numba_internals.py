"""What each private use of Numba is worth: CPU seconds with them all, and then with each left out."""

import argparse
import os
import resource
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from calibration.infrastructure.numba_internals import PLAIN_VARIABLE, USES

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
    parser.add_argument("uses", nargs="*", help=f"Any of: {', '.join(USES)}. By default, all.")
    parser.add_argument("--people", type=int, default=2_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    print("| Left out | A small run that compiles | A large run, at best |\n|---|--:|--:|")
    for use in ["nothing", *(options.uses or USES)]:
        with TemporaryDirectory() as folder:
            environment = {PLAIN_VARIABLE: use, "NUMBA_CACHE_DIR": str(Path(folder))}
            first = cpu_seconds(1000, environment)
            # The first of these solves the choice tables too, and so is never the best.
            large = min(cpu_seconds(options.people, environment) for _ in range(options.repeats + 1))
        print(f"| {use} | {first:.1f} | {large:.1f} |", flush=True)


if __name__ == "__main__":
    main()

"""What each private use of Numba is worth: the CPU time without it, over the time with it.

A shared machine's speed drifts, so the two are compiled at the same time, and then run in turns.
"""

import argparse
import os
import subprocess
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from abm.choice.utility.store import FOLDER_VARIABLE
from calibration.infrastructure.jit_cache import cache_base
from calibration.infrastructure.numba_internals import PLAIN_VARIABLE, USES

_FEW = 1000
_RUN = "import abm; abm.run({{'population.people': {people}, 'output.people': False}}, threads=2)"


def cpu_seconds(people: int, *environments: dict[str, str]) -> list[float]:
    """Of a run in each environment, all at once."""
    command = [sys.executable, "-c", _RUN.format(people=people)]
    processes = [subprocess.Popen(command, env=os.environ | each) for each in environments]
    ends = [os.wait4(process.pid, 0) for process in processes]
    if any(status for _, status, _ in ends):
        sys.exit("A run failed.")
    return [usage.ru_utime + usage.ru_stime for _, _, usage in ends]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("uses", nargs="*", help=f"Any of: {', '.join(USES)}. By default, all.")
    parser.add_argument("--people", type=int, default=1_000_000)
    parser.add_argument("--repeats", type=int, default=3, help="Of the large run; 0 leaves it out.")
    options = parser.parse_args()
    # Solved once beforehand, so that no row pays for the choice tables.
    tables = {FOLDER_VARIABLE: str(cache_base() / "choice-tables")}
    for people in (_FEW, options.people)[: 1 + bool(options.repeats)]:
        cpu_seconds(people, tables)
    print("| Left out | A small run that compiles | A large run |\n|---|--:|--:|")
    for use in options.uses or USES:
        with TemporaryDirectory() as folder:
            without, usual = (
                tables | {PLAIN_VARIABLE: each, "NUMBA_CACHE_DIR": str(Path(folder, each))}
                for each in (use, "nothing")
            )
            slower, quicker = cpu_seconds(_FEW, without, usual)
            ratios = [
                cpu_seconds(options.people, without)[0] / cpu_seconds(options.people, usual)[0]
                for _ in range(options.repeats)
            ]
        large = f"{median(ratios) - 1:+.0%}" if ratios else ""
        print(f"| {use} | {slower / quicker - 1:+.0%} | {large} |", flush=True)


if __name__ == "__main__":
    main()

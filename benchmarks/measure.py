"""Time whole `ltcsim` processes, and print the medians as a Markdown table. Needs Linux or macOS."""

import argparse
import math
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

NO_PEOPLE = "--set output.people=false"
BOOK = "--policies policies.csv --valued-on 2026-12-31 --group-by channel"
CASES = {
    "help": "--help",
    "first-run": "run",
    "new-tables": "run",
    "run": "run",
    "run-segment": "run --set choice.rule=segment",
    "compare": "compare --reform england-2021-plan",
    "one-council": "run --council Bolton",
    "largest-council": "run --council Kent",
    "by-council": "compare --reform england-2021-plan --people all --by council --no-range --years 10",
    "sweep-25": "sweep --vary upper_capital_limit=30k:110k:20k --vary lifetime_cap=50k:150k:25k",
    "market": "market",
    "validate": "validate",
    "england": f"run --people all {NO_PEOPLE}",
    "england-uninsured": f"run --people all {NO_PEOPLE} --set choice.rule=none",
    "1m": f"run --people 1000000 {NO_PEOPLE}",
    "10m": f"run --people 10000000 {NO_PEOPLE}",
    "3m": f"run --people 3000000 {NO_PEOPLE}",
    "3m-one-thread": f"run --people 3000000 {NO_PEOPLE} --threads 1",
    "1m-people-and-panel": "run --people 1000000 --set output.panel=true",
    "policies": f"portfolio {BOOK} --scenarios 0",
    "policies-with-risk": f"portfolio {BOOK}",
    "claims": "utilisation claims.csv --daily-benefit 150",
    "population-file": "run --set population.file=people.csv --years 1 --set choice.rule=none",
    "bundle": "bundle",
    "bundle-1000": "bundle --policies 1000",
    "optimise": "optimise",
    "drawdown": "drawdown",
}
USUAL_SPEED = 20e6  # of the yardstick, on the machine for which the targets are set
EMPTY_CACHES = {"first-run": "NUMBA_CACHE_DIR", "new-tables": "LTCSIM_TABLES_DIR"}


def timed(name: str, folder: Path) -> tuple[float, float, float]:
    """Seconds, CPU seconds, and the peak gigabytes of the largest process."""
    for leftover in ("runs", "empty-cache"):
        shutil.rmtree(folder / leftover, ignore_errors=True)
    cache = {EMPTY_CACHES[name]: str(folder / "empty-cache")} if name in EMPTY_CACHES else {}
    command, start = [sys.executable, "-m", "abm", *CASES[name].split()], time.perf_counter()
    with (folder / "log").open("w") as log:
        process = subprocess.Popen(command, cwd=folder, env=os.environ | cache, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{name} failed:\n{(folder / 'log').read_text()}")
    peak = usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime, peak


def person_years(folder: Path) -> float:
    """Lived by the simulated people of the last run, which must be of everyone."""
    code = "import sys, pandas; print(pandas.read_parquet(sys.argv[1]).people.sum())"
    return float(subprocess.check_output([sys.executable, "-c", code, *folder.glob("runs/*/years.parquet")]))


def yardstick(script: str | None) -> float:
    return float(subprocess.check_output([sys.executable, script])) if script else math.nan


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", help=f"Any of: {', '.join(CASES)}. By default, all.")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--yardstick", help="A script that prints its own person-years per CPU-second.")
    options = parser.parse_args()
    if unknown := set(options.cases) - set(CASES):
        parser.error(f"unknown case: {unknown.pop()}")
    print("| Case | Seconds | CPU seconds | GB | Yardstick | Seconds, scaled |\n|---|--:|--:|--:|--:|--:|")
    with TemporaryDirectory() as name:
        folder, rates = Path(name), []
        # In another process, so that this one's memory is not counted as its children's.
        subprocess.run([sys.executable, str(Path(__file__).with_name("made_up_files.py")), name], check=True)
        for case in options.cases or CASES:
            # A shared machine's speed drifts, so the yardstick is run beside each repeat.
            runs = [(*timed(case, folder), yardstick(options.yardstick)) for _ in range(options.repeats)]
            seconds, cpu, memory, speed = map(median, zip(*runs, strict=True))
            figures = f"{seconds:.1f} | {cpu:.1f} | {memory:.2f} | {speed / 1e6:.1f}"
            print(f"| {case} | {figures} | {seconds * speed / USUAL_SPEED:.1f} |", flush=True)
            if case.startswith("england"):
                rate = person_years(folder) / cpu
                rates.append(
                    f"{case}: {rate / 1e6:.2f} million person-years per CPU-second, {rate / speed:.2f} "
                    "times the yardstick"
                )
    print("", *rates, sep="\n")


if __name__ == "__main__":
    main()

"""Time the app's answer to a policy slider, once it has opened. It needs the `app` extra."""

import time
from statistics import median

from abm.app.settings import Settings
from abm.app.tabs import ANALYST
from abm.app.work import Desk


def main() -> None:
    desk, settings = Desk(), Settings.opening(ANALYST)
    desk.details(desk.work(settings))
    times = []
    for cap in range(50_000, 120_000, 10_000):
        start = time.perf_counter()
        work = desk.work(settings.with_value("policy.lifetime_cap", cap))
        answered = time.perf_counter()
        desk.details(work)
        times.append((answered - start, time.perf_counter() - start))
    answer, charts = map(median, zip(*times, strict=True))
    print(f"The answer takes {answer:.2f} s, and {charts:.2f} s with its charts.")


if __name__ == "__main__":
    main()

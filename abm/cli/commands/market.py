"""`ltcsim market`."""

from abm.cli import options


def command(
    scenario: options.ScenarioFile = None,
    reforms: options.Reforms = None,
    changes: options.Changes = None,
    from_year: options.FromYear = None,
    as_announced: options.AsAnnounced = False,
    people: options.People = None,
    years: options.Years = None,
    seed: options.Seed = None,
    engine: options.Engine = None,
    sets: options.Sets = None,
    threads: options.Threads = None,
    out: options.Out = None,
    overwrite: options.Overwrite = False,
    as_json: options.Json = False,
) -> None:
    """Size the market for care insurance in each segment, today and under reforms."""
    chosen = options.scenario_from(scenario, sets, people=people, years=years, seed=seed, engine=engine)
    keys = options.changes_from(changes)

    from abm.cli.console import progress, show_result
    from abm.cli.views.market import describe
    from abm.studies.market.study import market

    with progress("Sizing the market") as advance:
        result = options.saved(
            lambda: market(
                chosen, reforms or [], changes=keys, from_year=from_year, as_announced=as_announced,
                threads=threads, progress=advance,
            ),
            out, "market", overwrite,
        )  # fmt: skip
    show_result(result, as_json, describe)

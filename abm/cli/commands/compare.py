"""`ltcsim compare`."""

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
    """Find what reforms cost and who gains. --reform and --change can be repeated."""
    chosen = options.scenario_from(scenario, sets, people=people, years=years, seed=seed, engine=engine)
    keys = options.changes_from(changes)

    from abm.cli.console import progress, show_result
    from abm.cli.views.compare import describe
    from abm.studies.compare.study import compare

    with progress("Comparing") as advance:
        result = options.saved(
            lambda: compare(
                chosen, reforms or [], changes=keys, from_year=from_year, as_announced=as_announced,
                threads=threads, progress=advance,
            ),
            out, "compare", overwrite,
        )  # fmt: skip
    show_result(result, as_json, describe)

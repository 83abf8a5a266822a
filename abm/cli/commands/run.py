"""`ltcsim run`."""

from abm.cli.options import (
    Engine,
    Json,
    Out,
    Overwrite,
    People,
    ScenarioFile,
    Seed,
    Sets,
    Threads,
    Years,
    out_folder,
    scenario_from,
)


def command(
    scenario: ScenarioFile = None,
    people: People = None,
    years: Years = None,
    seed: Seed = None,
    engine: Engine = None,
    sets: Sets = None,
    threads: Threads = None,
    out: Out = None,
    overwrite: Overwrite = False,
    as_json: Json = False,
) -> None:
    """Simulate England's retirees, their care, the councils and an insurer."""
    chosen = scenario_from(scenario, sets, people=people, years=years, seed=seed, engine=engine)

    from abm.cli.console import progress, show_result
    from abm.cli.views.run import describe
    from abm.studies.run import run

    with progress("Simulating") as advance:
        result = run(
            chosen, out=out_folder(out, "run"), overwrite=overwrite, threads=threads, progress=advance
        )
    show_result(result, as_json, describe)

"""Does selling care cover with an annuity or with life cover lower the insurer's risk?"""

from collections.abc import Callable, Iterator

import pandas as pd

from abm.output.columns import Column, Columns
from abm.output.result import Result
from abm.scenario.loading import ScenarioLike
from abm.scenario.schema import Scenario
from abm.scenario.unused_keys import Condition, KeysRead
from abm.studies.shared.context import StudyContext
from abm.studies.shared.prices import PRICE_KEY, Repricing, unpriced
from calibration.health.model import HealthModel
from calibration.health.presets import health_model
from calibration.health.stays import labels
from calibration.infrastructure.settings import PRICE_YEAR
from products.bundles.basis import BundleBasis
from products.bundles.covers import ANNUITY, COVERS, LIFE, best_estimates, correlation_with_care, moments
from products.bundles.margins import BATCHES, compare_books, simulate_books, trial_count

_FEWEST_IN_TAIL = 5 * BATCHES
_PAPERS_YOUNGEST = 60
_ON_A_MODEL = KeysRead(
    (
        "seed",
        "bundle",
        "start_year",
        "health",
        "product.benefit_at_home",
        "product.benefit_care_home",
        PRICE_KEY,
    )
)
_ON_PAPER = KeysRead(
    _ON_A_MODEL.keys,
    conditions=(
        Condition(
            ("start_year", "health", "product", "bundle.sex"),
            lambda _: False,
            "the paper's basis ignores them. Add --basis scenario",
        ),
        unpriced("the paper's basis is in Taiwan dollars. Add --basis scenario"),
    ),
)


def bundle(
    scenario: ScenarioLike = None,
    *,
    health: HealthModel | None = None,
    progress: Callable[[float], None] | None = None,
) -> Result:
    """The study that the `[bundle]` keys describe, with the tables `covers`, `margins` and `savings`.

    `health` is a model of your own, used in place of the one that `bundle.basis` chooses.
    """
    context = StudyContext("bundle", scenario)
    scenario = context.scenario
    settings, trials = scenario.bundle, trial_count(scenario.bundle)
    on_paper = health is None and settings.basis == "paper"
    basis = BundleBasis.of_paper(settings.age) if on_paper else _model_basis(scenario, health)
    standard = basis.covers(settings)
    annuitants = standard if settings.theta == 1 else basis.covers(settings, settings.theta)

    books = simulate_books(standard, annuitants, settings, scenario.seed, progress)
    margins, savings = compare_books(books, settings)
    mean, covariance = moments(standard)
    correlations = [correlation_with_care(standard, cover) for cover in range(len(COVERS))]
    covers = pd.DataFrame(
        {
            "cover": COVERS,
            "best_estimate": mean,
            "standard_deviation": covariance.diagonal() ** 0.5,
            "correlation_with_care": correlations,
        }
    )
    # The benefits are used as their keys give them, without uprating to the first year.
    prices = Repricing(scenario.changed({PRICE_KEY: None}) if on_paper else scenario, PRICE_YEAR)
    columns = _columns("TWD" if on_paper else "GBP")
    tables = prices.tables({"covers": covers, "margins": margins, "savings": savings}, columns)
    summary = {
        "health_model": basis.name,
        "currency": basis.currency,
        "age": settings.age,
        "sex": None if on_paper else settings.sex,
        "start_state": labels(basis.states)[standard.start_state],
        "policies": settings.policies,
        "trials": trials,
        "benefits": {
            "care": prices.figures(dict(zip(labels(basis.states)[:-1], standard.care_benefits, strict=True))),
            "life": standard.life_cover * prices.factor,
            "annuity": standard.annuity * prices.factor,
        },
        "best_estimate": prices.figures(dict(zip(COVERS, mean, strict=True))),
        "correlation_with_care": {COVERS[cover]: correlations[cover] for cover in (LIFE, ANNUITY)},
        "adverse_selection": {
            "theta": settings.theta,
            "cost": (best_estimates(annuitants)[ANNUITY] - mean[ANNUITY]) * prices.factor,
        },
        "margins": tables["margins"],
        "savings": tables["savings"],
    }
    reads = _ON_PAPER if on_paper else _ON_A_MODEL
    if (prices.year or 0) > PRICE_YEAR:
        reads = reads._replace(keys=(*reads.keys, "economy.inflation"))
    return context.result(
        tables,
        prices.labels(columns),
        reads=reads,
        summary=summary,
        arguments={"health": health.name} if health else None,
        warnings=_warnings(scenario, on_paper, trials),
    )


def _model_basis(scenario: Scenario, health: HealthModel | None) -> BundleBasis:
    return BundleBasis.of_model(
        health or health_model(scenario.health),
        scenario.bundle,
        scenario.start_year,
        scenario.product.benefit_at_home,
        scenario.product.benefit_care_home,
    )


def _warnings(scenario: Scenario, on_paper: bool, trials: int) -> Iterator[str]:
    settings = scenario.bundle
    if on_paper and settings.age < _PAPERS_YOUNGEST:
        yield f"The paper's intensities are extrapolated below {_PAPERS_YOUNGEST}, and several reach zero."
    if trials * (1 - max(settings.levels)) < _FEWEST_IN_TAIL:
        yield (
            f"Fewer than {_FEWEST_IN_TAIL} trials lie beyond level {max(settings.levels):g}, so its figures "
            "and their standard errors are unreliable. Raise --trials."
        )


def _columns(currency: str) -> dict[str, Columns]:
    policy, book = f"{currency} a policy, present value", f"{currency} for the book, present value"
    case = {
        "cover": Column("", "The cover sold beside care cover."),
        "measure": Column("", "VaR or CTE."),
        "level": Column("share", "The measure's level."),
    }
    return {
        "covers": {
            "cover": Column("", "Care cover, life cover or the annuity."),
            "best_estimate": Column(policy, "The exact mean, at standard mortality."),
            "standard_deviation": Column(policy, "The exact standard deviation for one life."),
            "correlation_with_care": Column("", "With care cover on the same life; exact."),
        },
        "margins": {
            **case,
            "sold": Column("", "`bundled` on the same lives, or `separate` on independent ones."),
            "best_estimate": Column(book, "The exact mean of both covers."),
            "value": Column(book, "The simulated VaR or CTE."),
            "margin": Column(book, "The value less the best estimate."),
            "margin_share": Column("share", "The margin over the best estimate."),
            "standard_error": Column(book, "Sampling error of the value and of the margin."),
        },
        "savings": {
            **case,
            "margin_saved": Column(policy, "The separate margin less the bundled one."),
            "selection_saved": Column(policy, "The cost of adverse selection, which a bundle avoids."),
            "saving": Column(policy, "The two together. It is negative where bundling costs more."),
            "standard_error": Column(policy, "Sampling error of the saving."),
        },
    }

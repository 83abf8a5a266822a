"""The `[bundle]` keys."""

from typing import Annotated, Literal

from pydantic import Field

from calibration.infrastructure.settings import MOST_MONEY, Section, key

PAPER = "Wang, Chiu, Hsieh and Chen (2017), NTU Management Review 27(2S)"
_BY_BASIS = f"{PAPER}; assumption on other health models"

Amounts = tuple[Annotated[float, Field(ge=0, le=MOST_MONEY, strict=True)], ...]
Levels = tuple[Annotated[float, Field(gt=0, lt=1, strict=True)], ...]


def _cover(unit: str, what: str, paper: str) -> float | None:
    description = (
        f"{what} Left out: NT${paper} on the paper's basis, else worth a healthy buyer's care cover."
    )
    return key(None, unit, description, _BY_BASIS, ge=0, le=MOST_MONEY)


class BundleSettings(Section):
    """The study of care cover sold with an annuity or with life cover."""

    basis: Literal["paper", "scenario"] = key(
        "paper",
        "",
        "`paper` is Pritchard's seven states in Taiwan dollars; "
        "`scenario` is the `[health]` model in pounds.",
        "setting",
    )
    age: int = key(60, "years", "Age at purchase.", PAPER, ge=50, le=110)
    sex: Literal["female", "male"] = key(
        "female", "", "The buyers' sex. The paper's model is the same for both.", "setting"
    )
    start_state: int = key(1, "", "The health state at purchase; 1 is healthy.", PAPER, ge=1)
    intensity_scale: float = key(1.0, "ratio", "Multiplies every transition intensity.", PAPER, gt=0, le=10)
    theta: float = key(
        1.0,
        "ratio",
        "Death rates of people who buy an annuity alone, over standard rates.",
        PAPER,
        gt=0,
        le=10,
    )
    policies: int = key(1, "policies", "The size of the book.", "setting", ge=1, le=1_000_000)
    trials: int | None = key(
        None,
        "trials",
        "How many times the book is simulated. Left out: 1,000,000 / policies, and at least 100,000.",
        "setting",
        ge=1_000,
        le=10_000_000,
    )
    levels: Levels = key(
        (0.75, 0.8), "share", "The levels of VaR and CTE.", PAPER, min_length=1, max_length=20
    )
    force_of_interest: float = key(
        0.05, "a year", "Level benefits are discounted by exp(-force × years).", PAPER, ge=-0.05, le=0.25
    )
    care_benefits: Amounts | None = key(
        None,
        "currency a year",
        "The care benefit in each living state, in order. Left out: the paper's, or those of `[product]`.",
        _BY_BASIS,
    )
    annuity: float | None = _cover("currency a year", "Paid at the end of each year of life.", "144,000")
    life_cover: float | None = _cover("currency", "Paid at the end of the year of death.", "4,000,000")

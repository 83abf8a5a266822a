"""The `[health]` keys."""

from typing import Self

from pydantic import model_validator

from calibration.infrastructure.settings import FILE, Section, key, share

StateNames = tuple[str | int, ...]


def _states(care: str) -> StateNames:
    return key((), "", f"States of your own model or data that call for {care}.", "setting")


def _scale(description: str) -> float:
    return key(1.0, "multiple", description, ge=0, le=10)


def _ratio(default: float, description: str, source: str) -> float:
    return key(default, "ratio", f"{description} 1 turns the effect off.", source, ge=0.1, le=10)


class HealthSettings(Section):
    """Care needs and mortality."""

    file: str | None = key(
        None, FILE, "Parameters written by `ltcsim calibrate`, in place of England's.", "setting"
    )
    transitions: str | None = key(
        None, FILE, "Your own model, as a table of intensities or yearly probabilities.", "setting"
    )
    no_care_states: StateNames = _states("no care; the first is the one in which cover is sold")
    at_home_states: StateNames = _states("care at home")
    care_home_states: StateNames = _states("a care home")
    missing_states: StateNames | None = key(
        None,
        "",
        "Codes in your own model or data that mean that the state is not known. Their rows are left out. "
        "If unset, states that look like such codes are refused.",
        "setting",
    )
    life_table: str | None = key(
        None, FILE, "A life table for overall mortality, such as the ONS workbook.", "setting"
    )
    life_table_period: str | int | None = key(
        None, "", 'Its period, such as "2017-2019". If unset, the latest.', "setting"
    )

    mortality_scale: float = _scale("Multiplies the death rate in every state.")
    onset_scale: float = _scale("Multiplies the rates at which people with no care needs come to have them.")
    care_home_entry_scale: float = _scale("Multiplies the rates of moving into a care home, from any state.")
    recovery_scale: float = _scale("Multiplies the rates of moving to a healthier state.")
    improvement_scale: float = key(
        1.0,
        "multiple",
        "Multiplies the yearly fall in mortality; 0 holds mortality at the life table's level.",
        "ONS 2020-based principal projection for England",
        ge=0,
        le=3,
    )
    care_survival_share: float = share(
        0.5,
        "How far the extra mortality of people in care falls along with everyone's. The more it does, the "
        "longer and fewer are spells of care; the share of people in care does not change.",
    )
    disability_trend: float = key(
        0.0,
        "a year",
        "Change in the rates of onset of care needs. At 0 the share of people of each age and sex who need "
        "care stays as it is while mortality falls.",
        ge=-0.05,
        le=0.02,
    )

    poorest_mortality_ratio: float = _ratio(
        2.38,
        "Death rate outside care homes at 65 of the poorest fifth over that of the richest.",
        "fitted: ONS gap in life expectancy at 65 by deprivation, 2016-18",
    )
    mortality_gap_closes_at: float = key(
        105.0, "age", "The age by which that ratio has faded to 1.", gt=65, le=200
    )
    poorest_onset_ratio: float = _ratio(
        2.0,
        "Rate of onset of care needs in the poorest fifth over that in the richest.",
        "assumption, from needs twice as common in the most deprived areas (Health Survey for England 2021)",
    )
    no_partner_care_home_ratio: float = _ratio(
        2.0, "Rate of entering a care home without a partner at home over the rate with one.", "assumption"
    )
    private_risk_spread: float = key(
        0.4,
        "standard deviation of the log",
        "Spread of people's own risk of needing care, which an insurer cannot see. 0 turns it off.",
        ge=0,
        le=2,
    )

    @model_validator(mode="after")
    def _files_go_together(self) -> Self:
        if self.file and self.transitions:
            raise ValueError("takes `file` or `transitions`, not both")
        if self.life_table_period and not self.life_table:
            raise ValueError("life_table_period needs a life_table")
        return self

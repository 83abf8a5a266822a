"""The study finds the scales that a simulated book was given."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import abm
from calibration.health.presets import health_model
from calibration.health.settings import HealthSettings
from products.contracts.contract import Contract
from products.experience.estimates import fitted_scales
from products.experience.histories import histories, read_dated
from products.experience.risks import Investigation, Scales
from products.immediate.settings import ImmediateSettings

SLOPE, END = {"immediate.underwriting_slope": -0.03}, "2026-03-31"
TRUE = Scales(mortality_scale=0.7, disability_scale=1.4, lapse_rate=0.06, underwriting_scale=1.5)
BOOKS, EACH = 60, 500


@pytest.fixture(scope="module")
def file(book, tmp_path_factory):
    path = tmp_path_factory.mktemp("book") / "book.parquet"
    book(BOOKS * EACH, 1, *TRUE).to_parquet(path)
    return path


@pytest.fixture(scope="module")
def recovered(file):
    return abm.experience(file, SLOPE, end=END)


def errors_from(truth, scales):
    return (scales["fitted"] - np.asarray(truth)) / ((scales["high"] - scales["low"]) / 2 / 1.96)


def test_the_scales_are_recovered(recovered):
    assert (errors_from(TRUE, recovered.scales).abs() < 3).all()
    assert (recovered.scales["high"] / recovered.scales["low"] < 1.09).all()
    assert not [warning for warning in recovered.warnings if "lapses came after" not in warning]


def test_actual_over_expected_alone_would_miss_the_scale_of_claimants_deaths(recovered):
    assert recovered.summary["events"]["deaths_after_claim"]["low"] > TRUE.mortality_scale


def test_with_the_scales_pasted_in_every_band_is_as_expected(recovered, file):
    again = abm.experience(file, SLOPE | recovered.summary["basis"], end=END)
    assert again.scales["fitted"].tolist() == pytest.approx(recovered.scales["fitted"].tolist(), rel=1e-4)
    whole = again.ratios.query("by == 'all'").set_index("event")
    deaths = whole.loc[["deaths_before_claim", "deaths_after_claim"], ["actual", "expected"]].sum()
    ratios = [*whole.loc[["claims", "annuitant_deaths", "lapses"], "ratio"], deaths.actual / deaths.expected]
    assert ratios == pytest.approx([1] * 4, abs=1e-3)
    bands = again.ratios.query("by != 'all' and expected > 20")
    z = (bands["actual"] - bands["expected"]) / np.sqrt(bands["expected"])
    assert len(z) > 100 and z.abs().max() < 4 and 0.8 < z.std() < 1.2


def test_a_later_period_recovers_them_too(file):
    scales = abm.experience(file, SLOPE, start="2018-07-15", end="2023-01-20").scales
    assert (errors_from(TRUE, scales).abs() < 3).all()


def test_lapses_on_anniversaries_give_their_rate(book, tmp_path):
    book(8000, 2, lapse=0.2, anniversaries=True).to_parquet(tmp_path / "book.parquet")
    recovered = abm.experience(tmp_path / "book.parquet", SLOPE, start="2015-06-01", end="2021-10-01")
    assert recovered.summary["lapses_on_anniversaries"]
    assert (errors_from((1, 1, 0.2, 1), recovered.scales).abs() < 3).all()


def test_the_intervals_cover_at_about_their_stated_rate(file):
    england = health_model(HealthSettings())
    table, lives = england.table(2010, 17), histories(read_dated(file, england, Contract()).rows)
    terms = replace(england, rates=lambda *_: table), Contract(), ImmediateSettings(underwriting_slope=-0.03)
    scales = pd.concat(
        pd.DataFrame(fitted_scales(Investigation(part, 2010, 2026, *terms), TRUE, lambda *_: True).values())
        .assign(true=[TRUE.lapse_rate, TRUE.disability_scale, TRUE.mortality_scale, TRUE.underwriting_scale])
        for _, part in lives.groupby(np.arange(len(lives)) // EACH)
    ).rename(columns={"value": "fitted"})  # fmt: skip
    # An annuitant's scale is given on top of the fitted mortality scale, so their product is what is tested.
    scales.loc[3, "true"] *= TRUE.mortality_scale / scales.loc[2, "fitted"].to_numpy()
    covered = scales["true"].between(scales["low"], scales["high"])
    assert 0.92 < covered.mean() < 0.99 and covered.groupby(level=0).mean().min() > 0.87
    assert errors_from(scales["true"], scales).groupby(level=0).std().between(0.75, 1.25).all()

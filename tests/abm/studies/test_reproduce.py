from collections import Counter

import pytest

from abm.output.result import Result
from abm.studies.reproduce.papers import care_annuity
from abm.studies.reproduce.study import reproduce, source_names, verdict
from calibration.evidence import Check, Discrepancy

# For each group: the figures that reproduce, and our values of those that do not.
GROUPS = {
    "bundles": (46, [1_840_167, 1_948_108, 1_370_604, 18_400, 37_700]),
    "care-annuity": (24, []),
    "drawdown": (11, []),
    "life-cycle": (22, [0, 0]),
    "means-test": (12, []),
    "utilisation": (11, []),
}


# How many figures of each group have each tolerance. Those in per cent are relative.
TOLERANCES = {
    "bundles": {0.0003: 14, "0.1%": 9, 0.01: 2, "0.5%": 18, 0.05: 8},
    "care-annuity": {"1.0%": 24},
    "drawdown": {0.1: 4, 0.01: 1, 0.02: 2, "0.0%": 1, 0.005: 1, 0.5: 1},
    "life-cycle": {"0.5%": 1, "1.0%": 5, 0.1: 3, 0.3: 2, "0.2%": 3, 0.02: 6, 0.04: 4},
    "means-test": {0.005: 8, 1 / 12: 1, 0.25: 1, "1.0%": 2},
    "utilisation": {0.005: 11},
}


def check(ours, recorded=None):
    figure = ("A made-up premium", 100, ours, 0.01, "A made-up paper")
    if recorded is None:
        return Check(*figure)
    return Discrepancy(*figure, known_discrepancy="A misprint.", recorded=recorded)


def test_there_are_six_groups():
    assert source_names() == list(GROUPS)


@pytest.mark.parametrize("group", GROUPS)
def test_each_group_reproduces_but_for_its_recorded_discrepancies(cli, group):
    answer, (reproduced, recorded) = cli("reproduce", group, "--json"), GROUPS[group]
    summary = answer.json()
    assert [row for row in summary["checks"] if row["verdict"] == "failed"] == []
    assert (answer.code, summary["failed"]) == (0, 0)
    assert (summary["reproduced"], summary["known_discrepancies"]) == (reproduced, len(recorded))
    known = [row["ours"] for row in summary["checks"] if row["verdict"] == "known discrepancy"]
    assert known == pytest.approx(recorded, rel=0.002)
    fixed = [row for row in summary["checks"] if "standard errors" not in row["figure"]]
    tolerances = (f"{row['tolerance']:.1%}" if row["relative"] else row["tolerance"] for row in fixed)
    assert Counter(tolerances) == TOLERANCES[group]
    for row in summary["checks"]:
        unit = abs(row["paper"]) if row["relative"] else 1
        assert row["difference"] == pytest.approx((row["ours"] - row["paper"]) / unit)
        assert (abs(row["difference"]) <= row["tolerance"]) == (row["verdict"] == "reproduced")


def test_all_24_published_premiums_come_within_one_per_cent(cli):
    answer = cli("reproduce", "care-annuity", "--json")
    checks = answer.json()["checks"]
    assert answer.code == 0
    assert len(checks) == answer.json()["reproduced"] == 24
    assert all(abs(row["ours"] / row["paper"] - 1) <= 0.01 for row in checks)


@pytest.mark.parametrize(
    ("ours", "recorded", "expected"),
    [
        (100.9, None, "reproduced"),
        (98.9, None, "failed"),
        (float("nan"), None, "failed"),
        (151.4, 150, "known discrepancy"),
        (151.6, 150, "failed"),
        (148.4, 150, "failed"),
        (100, 150, "failed"),
        (float("nan"), 150, "failed"),
    ],
)
def test_ours_must_be_within_tolerance_of_the_published_or_the_recorded_value(ours, recorded, expected):
    assert verdict(check(ours, recorded)) == expected


def test_each_figure_is_printed_beside_the_papers(cli, monkeypatch):
    share = Check("A made-up share", 0.25, 0.2375, 0.02, "A made-up paper", relative=False)
    large = Check("A made-up reserve", 20_000, 20_100.4, 0.01, "A made-up paper")
    monkeypatch.setattr(care_annuity, "checks", lambda: [share, large, check(150, 150)])
    printed = " ".join(cli("reproduce", "care-annuity").out.split())
    assert "Figure Paper Ours Difference Tolerance Verdict" in printed
    assert "A made-up share 0.25 0.2375 -0.013 0.02 reproduced" in printed
    assert "A made-up reserve 20,000 20,100 +0.50% 1% reproduced" in printed
    assert "Reproduced: 2. Known discrepancies: 1. Failed: 0." in printed


def test_a_known_discrepancy_that_drifts_fails_the_command(cli, monkeypatch):
    monkeypatch.setattr(care_annuity, "checks", lambda: [check(160, recorded=150)])
    answer = cli("reproduce", "care-annuity", "--json")
    assert (answer.code, answer.json()["failed"]) == (1, 1)
    assert "moved from its recorded value, 150." in answer.json()["checks"][0]["note"]


def test_a_figure_out_of_tolerance_fails_the_command(cli, monkeypatch):
    monkeypatch.setattr(care_annuity, "checks", lambda: [check(100), check(103)])
    answer = cli("reproduce", "care_annuity")
    assert answer.code == 1
    assert "+3.00%" in answer.out
    assert "Out of tolerance: A made-up premium" in answer.out


def test_a_known_discrepancy_is_shown_with_its_reason_and_does_not_fail(cli, monkeypatch):
    monkeypatch.setattr(care_annuity, "checks", lambda: [check(150, recorded=150)])
    answer = cli("reproduce", "care-annuity")
    assert answer.code == 0
    assert "known discrepancy [1]" in answer.out
    assert "[1] A misprint." in answer.out


def test_an_unknown_source_is_refused_with_the_choices(cli):
    answer = cli("reproduce", "care-anuity")
    assert answer.code == 2
    assert "Did you mean 'care-annuity'?" in answer.err
    assert "runner" not in source_names()


def test_a_group_named_twice_is_done_once():
    done = []
    result = reproduce("care-annuity", "Utilisation", "care_annuity", progress=done.append)
    assert (result.summary["reproduced"], done) == (24 + 11, [0.5, 1])


def test_the_checks_can_be_saved(tmp_path):
    result = reproduce("care-annuity")
    assert Result.load(result.save(tmp_path / "checks")).checks.equals(result.checks)

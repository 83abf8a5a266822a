"""The first release's results lack figures that today's reports show, and must still be reported."""

import shutil
from pathlib import Path

import pytest

from abm import Result, report


@pytest.fixture
def reported(tmp_path):
    def summary_and_page(name):
        folder = shutil.copytree(Path(__file__).parent / "stored" / name, tmp_path / name)
        page, _ = report(folder, excel=True)
        return Result.load(folder).summary, page.read_text(encoding="utf-8")

    return summary_and_page


def test_a_quote_does_not_claim_expenses_that_were_not_priced(reported, says):
    summary, page = reported("format-1-quote")
    says(page, "costs £# a year or £# once.", summary["regular"], summary["single"])
    assert "Each policy also costs" not in page


def test_a_validation_without_costings_counts_its_matches(reported, says):
    summary, page = reported("format-1-validate")
    counts = (
        summary[use][name] for use in ("fitted", "not_fitted") for name in ("within_tolerance", "figures")
    )
    says(page, "Figures within tolerance: # of # fitted, # of # not used in fitting.", *counts)

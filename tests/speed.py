"""What keeps the tests quick. It is a pytest plugin, and changes no figure."""

import gc
import os
from pathlib import Path

import pytest

from calibration.infrastructure.jit_cache import cache_base

# Keys that leave the utility rule few plans to solve, for tests that are not about who buys.
FEW_KINDS = {"choice.least_risk_aversion": 5, "choice.covers": (1,), "health.private_risk_spread": 0}
FEW_KINDS |= {"choice.uses_home_share": 0, "choice.bequest_motive_share": 1}
FEW_KINDS_FLAGS = [
    f"--set={name}={list(value) if name == 'choice.covers' else value}" for name, value in FEW_KINDS.items()
]

# The first compiles the rules while the other worker runs tests that need none. Long files come next, so
# that neither worker is left alone at the end.
_ORDER = (
    "abm/simulation/test_uncompiled", "calibration/", "products/", "abm/simulation/test_every_key",
    "test_docs", "abm/present/test_reports", "abm/scenario/test_unused_keys", "abm/app/", "abm/cli/",
    "abm/cluster/", "test_release", "abm/simulation/", "abm/output/", "abm/choice/", "abm/studies/test_",
    "abm/studies/",
)  # fmt: skip
_SHARING_FIXTURES = ("abm/studies/run/by_hand/", "abm/choice/", "abm/studies/market/")


def pytest_configure():
    """Choice tables are named for their code and inputs, so they can be kept between runs of the tests."""
    os.environ.setdefault("LTCSIM_TABLES_DIR", str(cache_base() / "choice-tables-of-tests"))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A file stays on one worker, and so does a folder whose files share slow fixtures."""

    def place(item):
        return item.path.relative_to(Path(__file__).parent).as_posix()

    def first_of(starts, item, otherwise):
        return next((start for start in starts if place(item).startswith(start)), otherwise)

    items.sort(key=lambda item: (*_ORDER, "").index(first_of(_ORDER, item, "")))
    for item in items:
        item.add_marker(pytest.mark.xdist_group(first_of(_SHARING_FIXTURES, item, place(item))))


def pytest_collection_finish():
    """The collector would otherwise walk through every library's objects again and again."""
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)


@pytest.fixture(autouse=True)
def _blank_pictures(request, monkeypatch):
    """Charts are drawn, but written out only for a browser or a test marked `pictures`, as that is slow."""
    if not request.node.get_closest_marker("pictures") and "browser" not in request.fixturenames:
        monkeypatch.setattr("abm.present.style.image", lambda *_, **__: b"")

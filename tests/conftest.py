import html
import json
import re
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "quick",
    derandomize=True,
    max_examples=25,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")

pytest_plugins = ["tests.speed"]

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of official tables and worked cases, which the repository does not hold."""
    if not (SHARED / "data").is_dir():
        pytest.skip("the official tables are not in ../shared/data")
    return SHARED


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run `ltcsim` in this process, in an empty folder. Gives `.code`, `.out`, `.err` and `.json()`."""
    from abm.cli.main import main

    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        capsys.readouterr()
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(code=ended.value.code, out=out, err=err, json=lambda: json.loads(out))

    return call


_FIGURE = r"([-+]?{}[\d,]*\d(?:\.\d+)?(?:e[-+]\d+)?(?:tn|bn|m)?{})"
_SLOTS = {"£#": _FIGURE.format("£", ""), "#%": _FIGURE.format("", "%"), "#": _FIGURE.format("", "")}
_SIZES = {"tn": 1e12, "bn": 1e9, "m": 1e6, "%": 0.01, "": 1.0}


def _read(shown):
    """Its value, and half of the place of its last digit that is not a padding zero."""
    number, size = re.fullmatch(r"(.*\d)(\D*)", re.sub("[£,]", "", shown)).groups()
    digits, _, power = number.partition("e")
    places = len(digits.partition(".")[2]) - int(power or 0)
    if not places and float(number):
        places = len(digits.rstrip("0")) - len(digits)
    return float(number) * _SIZES[size], 0.50001 * 10.0**-places * _SIZES[size]


def _rounds_to(value, shown, roughness):
    """Zeros at the end pass for rounding only as far as `roughness`, so £3bn cannot stand for £3.4bn."""
    figure, slack = _read(shown)
    exact = not re.search(r"0\D*$|^\D*\d{1,2}(tn|bn|m|%)?$", shown)
    return abs(value - figure) <= (slack if exact else min(slack, max(roughness, _last_place(shown))))


def _last_place(shown):
    return 0.50001 * 10.0 ** -len(re.sub(r"^[^.]*\.?|\D*$", "", shown)) * (0.01 if "%" in shown else 1)


def _all_round(figures, shown, parts):
    slots = [place for place, part in enumerate(parts) if part in _SLOTS]
    margins = [parts[place - 1].endswith("± ") for place in slots]
    for place, (value, text) in enumerate(zip(figures, shown, strict=True)):
        if margins[place]:
            ends = ((errors * value, 0.17 * errors * value) for errors in (1.96, 2.02))
        else:
            error = figures[place + 1] if margins[place + 1 :][:1] == [True] else None
            ends = [(value, 0.05 * abs(value) if error is None else max(0.34 * error, 0.005 * abs(value)))]
        if not any(_rounds_to(each, text, roughness) for each, roughness in ends):
            return False
    return True


@pytest.fixture(scope="session")
def says():
    """`says(text, "costs £# for # people", cost, people)` holds if the terminal text or page has those words,
    with each figure as it rounds. `#%` is a share. After ±, give the standard error of the 95% interval
    shown."""

    def check(text, words, *figures):
        if text.startswith("<"):
            text = html.unescape(re.sub(r"<[^>]*>", " ", text))
        text = " ".join(re.sub("─+", " ", text).split())
        parts = re.split("(£#|#%|#)", words)
        pattern = "".join(_SLOTS.get(part, re.escape(part)) for part in parts)
        found = [match.groups() for match in re.finditer(pattern, text)]
        assert found, f"{words!r} is not in: {text[:4000]}"
        assert any(_all_round(figures, shown, parts) for shown in found), (
            f"{words!r} shows {found}, not {figures}"
        )

    return check

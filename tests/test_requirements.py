"""What is installed on each kind of machine."""

import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
NEEDED = PROJECT["dependencies"]
PINNED = [line for line in (ROOT / "constraints.txt").read_text().splitlines() if not line.startswith("#")]
INTEL_MAC = ("darwin", "x86_64")


def on(machine, lines):
    environment = dict(zip(("sys_platform", "platform_machine"), machine, strict=True))
    return [each for each in map(Requirement, lines) if not each.marker or each.marker.evaluate(environment)]


def allows(machine, name, version):
    return all(version in each.specifier for each in on(machine, NEEDED) if each.name == name)


@pytest.mark.parametrize("machine", [INTEL_MAC, ("darwin", "arm64"), ("win32", "AMD64"), ("linux", "x86_64")])
def test_each_machine_has_one_pin_of_each_package_and_it_is_allowed(machine):
    pins = [(each.name.lower(), str(each.specifier).removeprefix("==")) for each in on(machine, PINNED)]
    assert sorted(name for name, _ in pins) == sorted({Requirement(line).name.lower() for line in PINNED})
    assert all(allows(machine, *pin) for pin in pins)
    # The last llvmlite with a wheel for Intel Macs is 0.45, which goes with Numba 0.62.
    assert dict(pins)["llvmlite"].startswith("0.45.") == (machine == INTEL_MAC)
    assert allows(machine, "numba", "0.63.0") == (machine != INTEL_MAC)


def test_the_versions_of_mesa_that_miscount_steps_are_left_out():
    versions = ["3.3.1", "3.4.0", "3.4.1", "3.4.2", "3.5.1"]
    assert [each for each in versions if not allows(INTEL_MAC, "mesa", each)] == ["3.4.1", "3.4.2"]


def test_the_citation_is_of_the_version_that_is_installed():
    assert f"version: {PROJECT['version']}" in (ROOT / "CITATION.cff").read_text().splitlines()

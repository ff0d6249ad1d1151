import re
import tomllib

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from start import CONSTRAINTS, PROJECT

LINES = [line for line in CONSTRAINTS.read_text(encoding="utf-8").splitlines() if not line.startswith("#")]


def test_constraints_hold_names_and_versions_only():
    assert [line for line in LINES if not re.fullmatch(r"[\w.-]+==[\w.]+", line)] == []


def test_every_requirement_is_pinned_to_a_version_that_it_allows():
    pins = {canonicalize_name(name): version for name, version in (line.split("==") for line in LINES)}
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    for group in (project["dependencies"], *project["optional-dependencies"].values()):
        for requirement in map(Requirement, group):
            assert pins[canonicalize_name(requirement.name)] in requirement.specifier

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

from swellbook.readers.extras import EXTRAS

ROOT = Path(__file__).parents[1]


def imported_packages():
    for path in (*ROOT.glob("pipeline/**/*.py"), *ROOT.glob("flows/**/*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.partition(".")[0]


def test_what_is_imported_is_declared_with_a_lower_bound():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    requirements = project["dependencies"]
    extras = project["optional-dependencies"]
    for_users = [each for extra in extras.keys() - {"all", "bench", "dev"} for each in extras[extra]]
    assert all(">=" in requirement for requirement in (*requirements, *for_users))
    declared, optional = ({re.match(r"[\w-]+", each)[0].lower() for each in some} for some in (requirements, for_users))
    others = set(imported_packages()) - sys.stdlib_module_names - {"swellbook", "swellbook_flows"}
    providers = packages_distributions()
    imported = {providers[name][0].lower().replace("_", "-") for name in others}
    # zoneinfo loads tzdata where the system has no time zones.
    assert imported - optional == declared - {"tzdata"}


def test_each_optional_library_comes_with_the_extra_that_its_refusal_names():
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]
    pinned = (ROOT / "constraints.txt").read_text()
    for library, extra in EXTRAS.items():
        assert any(requirement.startswith(f"{library}>=") for requirement in extras[extra])
        assert extra in "".join(extras["all"]) and f"\n{library}==" in pinned

"""Fill the generated parts of the reference pages from the code: `make docs`."""

import json
import re
from pathlib import Path

from pydantic import BaseModel

from swellbook.core import cf
from swellbook.core.settings import Settings
from swellbook.core.variables import GROUPS, Variable
from swellbook.ingest.config import StationKeys


def _table(header: list[str], rows: list[list[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |\n" for line in lines)


def _keys(model: type[BaseModel]) -> str:
    rows = []
    for key, field in model.model_fields.items():
        shown = isinstance(field.default, bool | float | int | str) or (
            isinstance(field.default, tuple) and field.default
        )
        rows.append([f"`{key}`", f"`{json.dumps(field.default)}`" if shown else "", field.description or ""])
    return _table(["key", "default", "meaning"], rows)


def _variable(variable: Variable) -> list[str]:
    codes = ", ".join(f"{value} {meaning}" for value, meaning in variable.codes.items())
    notes = [f"{variable.long_name}.", variable.comment]
    notes += [f"Fires when: {variable.reason}."] if variable.reason else [f"{codes}."] if codes else []
    along = ", ".join(cf.DIMENSIONS[variable.shape])
    return [f"`{variable.name}`", variable.units, along, " ".join(filter(None, notes))]


def _variables() -> str:
    header = ["name", "unit", "along", "meaning"]
    return "\n".join(
        f"## {title.capitalize()}\n\n{_table(header, list(map(_variable, group)))}" for title, group in GROUPS.items()
    )


def pages() -> dict[Path, str]:
    parts = {
        "station keys": _keys(StationKeys),
        "thresholds": _keys(type(Settings().quality)),
        "variables": _variables(),
    }
    marked = re.compile(r"(<!-- generated: (.*?) -->\n).*?(<!-- end -->)", re.DOTALL)
    return {
        path: marked.sub(lambda found: found[1] + parts[found[2]] + found[3], path.read_text(encoding="utf-8"))
        for path in Path(__file__).parent.glob("*.md")
    }


if __name__ == "__main__":
    for path, text in pages().items():
        if text != path.read_text(encoding="utf-8"):
            path.write_text(text, encoding="utf-8")

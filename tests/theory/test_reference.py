from pathlib import Path

from swellbook import theory


def test_the_reference_lists_every_public_function():
    page = (Path(__file__).parents[2] / "docs/theory.md").read_text(encoding="utf-8")
    assert [name for name in theory.__all__ if f"`{name}`" not in page] == []

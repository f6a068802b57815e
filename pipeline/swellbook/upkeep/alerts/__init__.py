"""Tell someone when a station needs them, once, and once more when it no longer does."""

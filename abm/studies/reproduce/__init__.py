"""Published figures recomputed. Each module has a `TITLE` and a `checks()` for one paper."""

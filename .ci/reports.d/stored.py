"""The report under test, and the runs that it was drawn from."""

import json
import sys
from pathlib import Path
from typing import Any

Run = dict[str, Any]


def folder() -> Path:
    """Return the report's folder, which is the only argument."""
    return Path(sys.argv[1]).resolve()


def runs() -> list[Run]:
    """Return the rows of results.json."""
    results = json.loads((folder() / "results.json").read_text(encoding="utf-8"))
    return list(results["runs"])

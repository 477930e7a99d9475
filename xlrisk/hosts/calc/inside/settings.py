"""Which Python calculates, and each function's argument names: written into the add-in when it is built."""

from __future__ import annotations

import json
from pathlib import Path

_settings = json.loads(Path(__file__).with_name("settings.json").read_text(encoding="utf-8"))
PYTHON: str = _settings["python"]
FUNCTIONS: dict[str, list[str]] = _settings["functions"]

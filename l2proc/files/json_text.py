"""JSON for reports and logs."""

import json
from datetime import datetime


def to_json(content: object, indent: int | None = None) -> str:
    """Encode plain data, with paths as text and UTC times in ISO 8601."""
    return json.dumps(content, indent=indent, default=_as_text)


def _as_text(value: object) -> str:
    return f"{value:%Y-%m-%dT%H:%M:%SZ}" if isinstance(value, datetime) else str(value)

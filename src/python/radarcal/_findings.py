"""Findings, and their cures as keywords."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

NUMBERS = {
    "rate",
    "window",
    "min_range",
    "inlier_threshold",
    "time_offset",
    "start",
    "end",
    "axle_at",
}


class _Finding(NamedTuple):
    code: str
    radar: str | None
    message: str


class Finding(_Finding):
    """Something to know about a recording or a result. `code` is stable, for programs."""

    #: The keywords that mend it, as in `calibrate(inputs, **finding.cure)`. Empty if none do.
    cure: Mapping[str, Any] = MappingProxyType({})


def _value(keyword: str, text: str) -> Any:
    if keyword.endswith("_sign"):
        return int(text)
    if keyword in NUMBERS:
        return float(text)
    field, _, rest = text.partition("=")
    if keyword in ("column", "unit"):
        return {field: rest}
    if keyword in ("limit", "tolerance", "prior"):
        return {field: float(rest)}
    if keyword in ("baseline", "centre_between"):
        return (*field.split(",", 1), *([float(rest)] if rest else []))
    return text or True


def _merged(old: Any, new: Any) -> Any:
    if isinstance(old, dict) and isinstance(new, dict):
        return {**old, **{key: _merged(old.get(key), new[key]) for key in new}}
    return old + new if isinstance(old, list) else new


def to_finding(
    code: str, radar: str | None, message: str, cure: Iterable[tuple[str, str | None, str]]
) -> Finding:
    keywords: dict[str, Any] = {}
    for option, name, text in cure:
        keyword = option.replace("-", "_")
        if keyword == "no_refine":
            step: dict[str, Any] = {"refine": False}
        elif keyword == "upside_down":
            step = {keyword: [name or text]}
        else:
            step = {keyword: {name: _value(keyword, text)} if name else _value(keyword, text)}
        keywords = _merged(keywords, step)
    finding = Finding(code, radar or None, message)
    finding.cure = keywords
    return finding

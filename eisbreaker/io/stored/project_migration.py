"""Bringing the JSON of an older project to the current format."""

from typing import Any


def migrated(content: dict[str, Any]) -> dict[str, Any]:
    """Changes `content`. What is damaged is left for the schema to name."""
    if content.get("version") in (1, 2) and isinstance(content.get("spectra"), list):
        for spectrum in content["spectra"]:
            if isinstance(spectrum, dict) and isinstance(fit := spectrum.get("fit"), dict):
                _warnings_to_findings(fit)
                fit["has_former_names"] = True
    return content


def _warnings_to_findings(fit: dict[str, Any]) -> None:
    warnings, names = fit.pop("warnings", None), fit.pop("doubtful", [])
    if isinstance(warnings, list):
        finding = {"kind": "stored warning", "severity": "warning", "parameters": names}
        fit["findings"] = [finding | {"sentence": text} for text in warnings]

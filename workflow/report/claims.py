"""Give each published claim a verdict, by one rule per kind; docs/claims.md states the rules."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from workflow.pipeline.keys import flatten
from workflow.report.evidence import Evidence
from workflow.report.numbers import rounded
from workflow.sections.internals import interval_factor
from workflow.sections.measurements import Measurement, exact

REPRODUCED, DIFFERS, INCONCLUSIVE, NOT_APPLICABLE = VERDICTS = (
    "reproduced",
    "differs",
    "inconclusive",
    "not applicable",
)
CONFIDENCE = 0.99
_TOO_VAGUE = 0.25  # an interval wider than this share of an estimate, each way, confirms nothing
_KINDS = "exact", "estimate", "near", "at_least", "at_most", "above", "below"
_MISSING = Measurement(math.nan, math.nan)


@dataclass(frozen=True)
class Judgement:
    id: str
    section: str
    claim: str
    published: str
    measurement: Measurement
    verdict: str
    explanation: str
    is_our_reading: bool


def _margin(measurement: Measurement) -> float:
    if measurement.replicates is None:
        return 0.0
    return interval_factor(measurement.replicates, CONFIDENCE) * measurement.standard_error


def _difference(first: Measurement, second: Measurement) -> tuple[float, float]:
    """A confidence interval for first - second, which censoring may leave open."""
    centre, margin = first.value - second.value, math.hypot(_margin(first), _margin(second))
    low = -math.inf if first.may_be_lower or second.may_be_higher else centre - margin
    return low, math.inf if first.may_be_higher or second.may_be_lower else centre + margin


def exceeds(first: Measurement, second: Measurement) -> str:
    low, high = _difference(first, second)
    return REPRODUCED if low >= 0 else DIFFERS if high < 0 else INCONCLUSIVE


def agrees(ours: Measurement, published: float, allowance: float) -> str:
    low, high = _difference(ours, exact(published))
    if low > allowance or high < -allowance:
        return DIFFERS
    return REPRODUCED if (high - low) / 2 <= max(allowance, _TOO_VAGUE * abs(published)) else INCONCLUSIVE


def _last_digit(printed: str) -> float:
    """One unit in the last printed place; a fraction is meant exactly."""
    return 1e-6 if "/" in printed else 10.0 ** int(Decimal(printed).as_tuple().exponent)


def _apply_rule(claim: dict[str, Any], kind: str, ours: Measurement, other: Measurement) -> tuple[str, str]:
    """Return how the claim reads in the table, and its verdict."""
    given = claim[kind]
    if kind in ("exact", "estimate"):
        allowance = _last_digit(given) / 2 if kind == "exact" else claim.get("error", _last_digit(given))
        text = given.removesuffix("/1") + (f" ± {claim['error']}" if "error" in claim else "")
        return text, agrees(ours, float(Fraction(given)), allowance)
    if kind == "near":
        return f"≈ {rounded(other)}", agrees(ours, other.value, claim.get("error", 0) * other.value)
    limit = exact(given) if kind.startswith("at_") else other
    sign = {"at_least": "≥", "at_most": "≤", "above": ">", "below": "<"}[kind]
    shown = rounded(limit, with_error=True)
    text = f"{sign} ({shown})" if limit.may_be_higher or limit.may_be_lower else f"{sign} {shown}"
    return text, exceeds(ours, limit) if kind in ("at_least", "above") else exceeds(limit, ours)


def judge(ledger: dict[str, Any], evidence: Evidence) -> Iterator[Judgement]:
    published = dict(flatten(ledger["published_settings"]))

    def look_up(name: str) -> Measurement:
        return evidence.measurements.get(name, _MISSING)

    def as_published(name: str) -> bool:
        used = evidence.settings_behind.get(name)  # a changed grid can remove a measurement altogether
        return used is not None and all(published.get(key, value) == value for key, value in used.items())

    for section, claims in ledger["claims"].items():
        for identifier, claim in claims.items():
            kinds = [kind for kind in _KINDS if kind in claim]
            if len(kinds) != 1:
                raise ValueError(f"claim {identifier} needs exactly one of {', '.join(_KINDS)}")
            quantity = claim.get("quantity", identifier)
            names = [quantity] if isinstance(quantity, str) else quantity
            ours = look_up(names[0]) / look_up(names[1]) if len(names) == 2 else look_up(names[0])
            others = [claim[kinds[0]]] if kinds[0] in ("near", "above", "below") else []
            text, verdict = _apply_rule(claim, kinds[0], ours, look_up(others[0]) if others else _MISSING)
            if not all(map(as_published, names + others)):
                verdict = NOT_APPLICABLE
            explanation = re.sub(
                r"\{(.+?)\}", lambda found: rounded(look_up(found[1])), claim.get("explanation", "")
            )
            yield Judgement(
                identifier,
                section,
                claim["claim"],
                text,
                ours,
                verdict,
                explanation,
                claim.get("reading", False),
            )

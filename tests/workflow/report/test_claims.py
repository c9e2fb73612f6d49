"""The verdict rules, and how numbers and text reach the paper."""

import math

import pytest
from checkout import ROOT
from hypothesis import given
from hypothesis import strategies as st

from workflow.pipeline.keys import flatten
from workflow.pipeline.settings import load, read_yaml
from workflow.report.claims import DIFFERS, INCONCLUSIVE, NOT_APPLICABLE, REPRODUCED, judge
from workflow.report.evidence import Evidence
from workflow.report.latex import escape
from workflow.report.numbers import rounded
from workflow.sections.measurements import Measurement

LEDGER = read_yaml(ROOT / "config/claims.yaml")


def simulated(value, error, replicates=100, **censoring):
    return Measurement(value, error, replicates, **censoring)


@pytest.mark.parametrize(
    ("rule", "ours", "expected"),
    [
        ({"exact": "2.38"}, Measurement(2.3812), REPRODUCED),
        ({"exact": "2.38"}, Measurement(2.386), DIFFERS),
        ({"exact": "5/3"}, Measurement(1.67), DIFFERS),
        ({"estimate": "0.23"}, simulated(0.236, 0.0001), REPRODUCED),
        ({"estimate": "0.23"}, simulated(0.25, 0.001), DIFFERS),
        ({"estimate": "0.23"}, simulated(0.25, 0.005), REPRODUCED),
        ({"estimate": "0.23"}, simulated(0.23, 0.05), INCONCLUSIVE),
        ({"estimate": "0.23"}, simulated(0.23, 0.005, replicates=2), INCONCLUSIVE),
        ({"estimate": "0.23"}, simulated(math.nan, math.nan), INCONCLUSIVE),
        ({"estimate": "0.964", "error": 0.003}, simulated(0.9665, 0.0001), REPRODUCED),
        ({"near": "other", "error": 0.05}, simulated(12, 0.1), DIFFERS),
        ({"at_least": 0.45}, Measurement(0.4533), REPRODUCED),
        ({"at_most": 0.1}, simulated(0.12, 0.001), DIFFERS),
        ({"at_most": 0.1}, simulated(0.099, 0.001), INCONCLUSIVE),
        ({"below": "other"}, simulated(5, 1), REPRODUCED),
        ({"above": "other"}, simulated(5, 1), DIFFERS),
        ({"below": "other"}, simulated(5, 1, may_be_higher=True), INCONCLUSIVE),
        ({"above": "other"}, simulated(15, 1, may_be_higher=True), REPRODUCED),
        (
            {"quantity": ["other", "ours"], "at_least": 1.5},
            simulated(5, 0.1, may_be_higher=True),
            INCONCLUSIVE,
        ),
        ({"quantity": "absent", "at_least": 1}, Measurement(2), NOT_APPLICABLE),
    ],
)
def test_each_rule(rule, ours, expected):
    evidence = Evidence({"ours": ours, "other": simulated(10, 0.1)}, {"ours": {}, "other": {}})
    (judgement,) = judge(
        {"published_settings": {}, "claims": {"Section": {"ours": {"claim": "", **rule}}}}, evidence
    )
    assert judgement.verdict == expected


def test_a_wrong_result_differs_and_a_changed_setting_is_not_applicable():
    evidence = Evidence.gather(ROOT.glob("results/snapshot/summaries/*"))

    def verdicts():
        return {each.id: each.verdict for each in judge(LEDGER, evidence)}

    assert verdicts()["hop_acceptance"] == REPRODUCED
    assert NOT_APPLICABLE not in verdicts().values()
    evidence.measurements["hop_acceptance"] *= 1.2
    assert verdicts()["hop_acceptance"] == DIFFERS
    evidence.settings_behind["hop_acceptance"]["hop.scale"] = 10.0
    assert verdicts()["hop_acceptance"] == NOT_APPLICABLE


def test_every_difference_in_the_snapshot_has_an_explanation():
    judgements = judge(LEDGER, Evidence.gather(ROOT.glob("results/snapshot/summaries/*")))
    assert [each.id for each in judgements if each.verdict == DIFFERS and not each.explanation] == []


@pytest.mark.parametrize("scale", ["standard", "full"])
def test_the_scales_keep_the_published_settings(scale):
    settings = dict(flatten(load({"scale": scale})))
    assert [key for key, value in flatten(LEDGER["published_settings"]) if settings[key] != value] == []


@pytest.mark.parametrize(
    ("measurement", "text"),
    [
        (simulated(519_432, 22_345), "519,000 ± 22,000"),
        (simulated(0.23612, 0.00041), "0.2361 ± 0.0004"),
        (simulated(1e4, 700, may_be_higher=True), "≥ 10,000 ± 700"),
        (Measurement(625 / 96), "6.51"),
        (simulated(math.nan, math.nan), "unknown"),
    ],
)
def test_numbers_are_rounded_to_their_error(measurement, text):
    assert rounded(measurement, with_error=True) == text


@given(st.text())
def test_escaped_text_is_plain_and_has_balanced_braces(text):
    escaped = escape(text)
    assert escaped.isascii()
    assert escaped.replace(r"\{", "").count("{") == escaped.replace(r"\}", "").count("}")
    assert "%" not in escaped.replace(r"\%", "")

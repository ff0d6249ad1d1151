"""What a release promises. A name may be added here, and never removed or changed."""

import inspect
import json
import subprocess
import sys
from functools import reduce
from pathlib import Path

import pytest

import trialbridge

SAVED = Path(__file__).parent / "study" / "saved" / "format-1.trialbridge"
SIGNATURES = {
    "analyse": ["study", "progress", "trial", "target"],
    "result_tables": ["results"],
    "load_study": ["path"],
    "save_study": ["study", "path"],
    "write_outputs": ["results", "folder", "report", "progress"],
}
ESTIMATE = ("value", "low", "high")
KEYS = [
    *("format", "title", "synthetic", "estimator", "level"),
    *(f"rows.{key}" for key in ("trial", "target", "treated", "control")),
    *(f"rows.trial_flow.{key}" for key in ("file", "sha256", "in_file", "decisions")),
    *(f"rows.trial_flow.left_out.0.{key}" for key in ("reason", "description", "count")),
    *(
        f"estimates.{name}.{key}"
        for name in ("trial", "g_formula", "ipsw", "aipsw")
        for key in (*ESTIMATE, "interval", "failed_resamples", "treated", "control", "ratio", "number_needed")
    ),
    *(
        f"balance.0.{key}"
        for key in ("covariate", "level", "trial_mean", "weighted_mean", "target_mean", "before", "after")
    ),
    *(
        f"positivity.{key}"
        for key in ("verdict", "effective_sample_size", "generalizability_index", "unsupported_share")
    ),
    *(f"covariance.{key}" for key in ("chi2", "df", "p_value")),
    *(
        f"benchmarks.0.{key}"
        for key in ("covariate", "strength.value", "shift.low", "bias.high", "change_when_dropped")
    ),
    *(
        f"sensitivity.0.{case}.{key}"
        for case in ("guess", "lowest", "highest")
        for key in ("at.shift", "bias", "effect.low")
    ),
    *(f"sensitivity.0.{key}" for key in ("pattern", "covariate", "ranges.shift", "threshold")),
    *(
        f"sensitivity.0.tipping_points.0.{key}"
        for key in ("goal", "parameter", "value", "held", "bias", "benchmark", "multiple")
    ),
    *(
        f"sensitivity.1.{key}"
        for key in ("explained_shift", "suggestion.partial_f", "suggestion.strength", "suggestion.predictors")
    ),
    *(
        f"sensitivity.2.{key}"
        for key in ("strength.value", "imputation.imputed", "imputation.without", "imputation.imputed_in")
    ),
    "sensitivity.3.measured_reliability",
    *(f"conclusion.{key}" for key in ("finding", "standing", "doubts")),
    *(f"comparison.{key}.low" for key in ("trial_adjusted", "change", "contributions.0")),
    "reality_check",
    *("joint.factors", "joint.bias", "joint.effect.value", "warnings.0.code", "warnings.0.message"),
]


@pytest.mark.parametrize(("name", "arguments"), SIGNATURES.items())
def test_functions_keep_their_arguments(name, arguments):
    assert list(inspect.signature(getattr(trialbridge, name)).parameters)[: len(arguments)] == arguments


def test_every_public_name_exists():
    assert {*SIGNATURES, "Study", "Results", "InputError", "Cancelled", "__version__"} <= set(trialbridge.__all__)
    assert all(getattr(trialbridge, name) for name in trialbridge.__all__)


def test_results_keep_their_keys_and_attributes():
    results = trialbridge.analyse(SAVED)
    document = json.loads(results.to_json())
    for path in KEYS:
        reduce(lambda at, key: at[int(key) if key.isdigit() else key], path.split("."), document)
    assert (
        results.main.estimate.value == results.estimates.aipsw.estimate.value == document["estimates"]["aipsw"]["value"]
    )
    assert results.sensitivity[0].guess.effect.low == document["sensitivity"][0]["guess"]["effect"]["low"]
    assert (results.rows.trial, results.positivity.verdict) == (
        document["rows"]["trial"],
        document["positivity"]["verdict"],
    )
    assert [each.code for each in results.warnings] == [each["code"] for each in document["warnings"]]


def test_cancelling_stops_an_analysis():
    def stop(share, activity):
        raise trialbridge.Cancelled

    with pytest.raises(trialbridge.Cancelled):
        trialbridge.analyse(SAVED, stop)


def test_the_window_opens_before_the_numerical_libraries_load():
    code = "import sys, trialbridge_app.shell.launch, trialbridge_app.pages.start; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert not {"numpy", "pandas", "scipy", "sklearn", "matplotlib", "pyqtgraph"} & set(loaded)

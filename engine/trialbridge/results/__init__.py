"""What an analysis found: frozen, aggregate, and already safe to export.

Wherever a count, or a figure that would give one away, is `None`, it has been suppressed as small.
"""

from trialbridge.results.diagnostics import (
    Balance,
    Covariance,
    CovarianceDifference,
    Coverage,
    Densities,
    OverlapReason,
    Positivity,
    Verdict,
    Weights,
)
from trialbridge.results.effects import Effect, Estimate, Estimates, NumberNeeded
from trialbridge.results.rows import Exclusion, Flow, MissingCount, Rows
from trialbridge.results.sensitivity import (
    Adjustment,
    Benchmark,
    Factor,
    Goal,
    Grid,
    Imputation,
    Joint,
    Landscape,
    PlacedBenchmark,
    Point,
    ScenarioBasis,
    ScenarioResult,
    StrengthSuggestion,
    TippingPoint,
    Trace,
)
from trialbridge.results.whole import Results

__all__ = [
    "Adjustment",
    "Balance",
    "Benchmark",
    "Covariance",
    "CovarianceDifference",
    "Coverage",
    "Densities",
    "Effect",
    "Estimate",
    "Estimates",
    "Exclusion",
    "Factor",
    "Flow",
    "Goal",
    "Grid",
    "Imputation",
    "Joint",
    "Landscape",
    "MissingCount",
    "NumberNeeded",
    "OverlapReason",
    "PlacedBenchmark",
    "Point",
    "Positivity",
    "Results",
    "Rows",
    "ScenarioBasis",
    "ScenarioResult",
    "StrengthSuggestion",
    "TippingPoint",
    "Trace",
    "Verdict",
    "Weights",
]

"""The figures on overlap as they may be published."""

from dataclasses import replace

from trialbridge.diagnostics.positivity import unsupported_share, weights_histogram
from trialbridge.disclosure.privacy import Privacy
from trialbridge.results import Coverage, Positivity, Rows, Weights

_NEGLIGIBLE_SHARE = 0.01


def disclosed_positivity(positivity: Positivity, rows: Rows, privacy: Privacy) -> Positivity:
    share, source = positivity.unsupported_share, positivity.density_source
    ends = [_coverage(each, privacy) for each in positivity.worst_respect]
    if share and any(each.share is None for each in ends):
        # Both ends less the one on show would be the hidden one. So that is left out, if it is negligible.
        shown = tuple(each for each in ends if each.share is not None)
        is_negligible = privacy.small_count <= _NEGLIGIBLE_SHARE * rows.ours
        share = unsupported_share(shown, rows.trial) if shown and is_negligible else None
    return replace(
        positivity,
        reasons=tuple(
            replace(each, value=share) if each.measure == "unsupported_share" else each for each in positivity.reasons
        ),
        unsupported_share=share,
        coverage=tuple(_coverage(each, privacy) for each in positivity.coverage),
        densities=source.for_display(privacy.small_count) if source else None,
        weights=positivity.weights and _weights(positivity.weights, privacy),
        worst_respect=(),
        density_source=None,
    )


def _coverage(coverage: Coverage, privacy: Privacy) -> Coverage:
    share = None if privacy.is_small(coverage.count, coverage.inside) else coverage.share
    return Coverage(coverage.covariate, coverage.side, share, few=privacy.is_small(coverage.count))


def _weights(weights: Weights, privacy: Privacy) -> Weights | None:
    if weights.ordered is None:
        return None
    edges, counts = weights_histogram(weights.ordered, privacy.small_count)
    return replace(weights, edges=edges, counts=counts, capped=privacy.count(weights.capped or 0), ordered=None)

"""The forest plot of the trial's effect and the three estimates for our patients."""

from trialbridge.figures.description import Axis, Figure, Label, Mark, Marker, Panel, Role, Rule
from trialbridge.figures.text import padded
from trialbridge.language import _
from trialbridge.narrative.effect import effect_heading, row_label
from trialbridge.narrative.numbers import EffectScale
from trialbridge.narrative.terms import is_benefit, standing_cautions
from trialbridge.results import Analysis


def forest_plot(results: Analysis) -> Figure:
    scale, study = EffectScale.of(results), results.study
    marks: list[Mark] = [Rule("x", 0.0, "other")]
    reach, labels, figures = [0.0], [], []
    for position, name in enumerate(results.estimates.offered):
        height, estimate = -float(position), results.estimates[name].estimate
        labels.append((height, row_label(results, name)))
        figures.append((height, scale.compact(estimate) if estimate else _("could not be fitted")))
        if estimate is None:
            continue
        shown = estimate.scaled(scale.factor)
        interval = None if shown.low is None or shown.high is None else (shown.low, shown.high)
        role: Role = "trial" if name == "trial" else "main" if name == study.estimation.estimator else "other"
        marks.append(Marker(shown.value, height, role, interval))
        reach += [shown.value, *(interval or ())]
    if study.trial.important_difference is not None and results.main.estimate:
        important = study.trial.important_difference * scale.factor * (1 if results.main.estimate.value >= 0 else -1)
        marks.insert(0, Rule("x", important, "important", _("Smallest difference that matters clinically")))
        reach.append(important)
    low, high = padded(reach)
    # Room on both sides of zero, to say what each side means.
    low, high = min(low, -0.24 * high), max(high, -0.24 * low)
    top = 0.55
    if (benefit_is_right := is_benefit(study, 1.0)) is not None:
        top, gap = 1.15, 0.012 * (high - low)
        left, right = (_("Harm"), _("Benefit"))[:: 1 if benefit_is_right else -1]
        marks += [Label(-gap, 0.8, left, "other", "right"), Label(gap, 0.8, right, "other", "left")]
    rows = "; ".join(f"{label}: {text}" for (_height, label), (_same, text) in zip(labels, figures, strict=True))
    return Figure(
        name="forest_plot",
        title=_("The effect in the trial and for our patients"),
        alternative_text=_("Forest plot. {measure}. {rows}.").format(measure=effect_heading(results), rows=rows),
        panels=(
            Panel(
                Axis(effect_heading(results), low, high),
                Axis("", 0.45 - len(labels), top, tuple(labels)),
                tuple(marks),
                right_ticks=tuple(figures),
            ),
        ),
        height=0.29,
        caution=" ".join(standing_cautions(results)),
    )

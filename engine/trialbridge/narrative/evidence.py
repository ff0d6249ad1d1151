"""The words for each kind of evidence. Elsewhere sentences are written for rows on both sides; these replace them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from trialbridge.language import _
from trialbridge.study import EvidenceName, Measure, Paper, PatternName, Study

Place = Literal[
    "good_overlap",
    "coverage",
    "alike",
    "soundness",
    "prediction",
    "weights",
    "baseline_title",
    "baseline_note",
    "covariance",
    "agreement",
    "complete",
    "arms",
    "influence",
    "no_gaps",
    "trial_row",
    "trial_result",
    "estimator_guide",
    "plot_guide",
    "treatments",
    "estimator",
    "estimators_used",
    "models",
    "normalized",
    "resampled",
    "diagnostics",
    "model_shape",
    "synthetic",
    "synthetic_banner",
]


@dataclass(frozen=True, kw_only=True)
class EvidenceWords:
    instead: Mapping[Place, str] = field(default_factory=dict)
    """An empty sentence leaves the place out."""
    blind_spot: str = ""
    """What this evidence cannot check, plainly enough for the report's first page."""
    questions: Mapping[str, str] = field(default_factory=dict)
    """For the investigator: further ones, and others in place of those with the same key."""
    limitations: tuple[str, ...] = ()
    formulas: Mapping[str, str] = field(default_factory=dict)
    """By their names in the report's template, in place of the three estimators'."""
    pattern_assumptions: Mapping[PatternName, str] = field(default_factory=dict)
    """For the patterns that must take their factor to be unrelated to the covariates."""


def evidence_words(study: Study) -> EvidenceWords:
    words: dict[EvidenceName, Callable[[Study], EvidenceWords]] = {"table": _table, "paper": _paper}
    return words[study.evidence](study) if study.evidence in words else EvidenceWords()


def worded(study: Study, place: Place, for_rows: str) -> str:
    return evidence_words(study).instead.get(place, for_rows)


def measure_names() -> dict[Measure, str]:
    return {
        "counts": _("events and patients in each arm"),
        "risk_ratio": _("risk ratio"),
        "odds_ratio": _("odds ratio"),
        "hazard_ratio": _("hazard ratio"),
        "risk_difference": _("risk difference"),
        "mean_difference": _("mean difference"),
    }


def _table(study: Study) -> EvidenceWords:
    return EvidenceWords(
        instead={
            "good_overlap": _("No problem with overlap is visible in a table."),
            "alike": _("No problem is visible in a table."),
            "coverage": _("A table does not show whether some of our patients lie beyond the trial's range."),
            "weights": _("There are no weights, because none make the trial match the table."),
            "baseline_note": _(
                "Mean (SD), or count (share). Our patients' figures are the table's, with a dash where it has none. A "
                "difference is our patients less the trial, in the table's SDs or else the trial's."
            ),
            "covariance": _(
                "The estimates are right only if the table lists all that changes the effect, and no combination of "
                "characteristics changes it in a way that their separate figures do not show."
            ),
            "complete": _("Checked for the trial only, since a table does not show whom it omits. {result}"),
            "no_gaps": _("No value that the analysis uses is missing from the trial's file."),
            "estimator_guide": _(
                "The trial's patients are weighted until they match the table. IPSW compares their outcomes, the "
                "G-formula predicts them from a model, and AIPSW does both."
            ),
            "models": _(
                "The target was known from summary figures, to which the trial was weighted by entropy balancing, so "
                "that IPSW is a matching-adjusted indirect comparison. The outcome in each arm was modelled by "
                "regression, and averaged over the weighted trial. Each resample redrew the summary figures too."
            ),
            "resampled": _(
                "The {level}% intervals are bootstrap percentiles from {resamples:,} resamples, with the weights and "
                "the outcome models refitted."
            ),
            "diagnostics": _("We assessed positivity by the generalizability index and the effective sample size."),
        },
        blind_spot=_(
            "Our patients are known only from a table. It cannot show whether some lie beyond the trial's range, nor "
            "how their characteristics go together."
        ),
        questions={
            "representative": _("Does the table describe those whom we would treat?"),
            "same_measurement": _("Was each covariate measured in the same way for the table as in the trial?"),
            "no_joint_modifier": _(
                "Do the characteristics go together in our patients as in the trial, or else does no combination of "
                "them change the effect?"
            ),
        },
        limitations=(
            _(
                "If a combination of characteristics changes the effect, and is more or less common among our patients "
                "than their separate figures suggest, all three estimates are wrong together. No model can mend that."
            ),
        ),
        formulas={
            "matching": _(
                "The weights q give the trial the table's figures t. IPSW compares the arms' weighted outcomes, and "
                "AIPSW adds the same comparison of residuals to the weighted mean of the predictions."
            )
        },
        pattern_assumptions={
            "target_only": _(
                "This assumes that the factor is fixed before treatment, changes the effect along a straight line, and "
                "is unrelated to the covariates, since a table cannot show how it goes with them."
            )
        },
    )


def _paper(study: Study) -> EvidenceWords:
    paper = study.trial.paper or Paper()
    several, measure = len(paper.used) > 1, measure_names()[paper.measure]
    unseen = _("Not checked: that needs the trial's rows.")
    instead: dict[Place, str] = {
        "good_overlap": _("No problem with overlap is visible in the paper's subgroups."),
        "alike": _("As far as the paper's subgroups show."),
        "synthetic": _("The target patients were synthetic."),
        "synthetic_banner": _("SYNTHETIC DATA: our patients are made up"),
        "soundness": _("A paper's figures cannot show this."),
        "coverage": _("A paper does not show whether, within a level, the trial had patients like each of ours."),
        "baseline_title": _("The trial's patients and {patients}, by subgroup"),
        "baseline_note": _("Count (share). A difference is our patients less the trial, in SDs of our patients."),
        "covariance": _("Its factors are taken to go together in the trial as they do in our patients.")
        if several
        else _("With one factor, the estimate does not depend on that."),
        "agreement": _("Not checked: a paper allows only one."),
        "complete": _("Checked for our file only, since the figures do not show whom the trial lost. {result}"),
        "arms": unseen,
        "influence": unseen,
        "no_gaps": _("No value that the analysis uses is missing from our file."),
        "estimator_guide": _("The paper's subgroup results are averaged over our own mix of those subgroups."),
        "plot_guide": _("Each mark is an estimate, and its line the interval: the range of effects that fit the data."),
        "treatments": _("{treated}, compared with {control}"),
        "estimator": _("G-formula, from the paper's subgroups: {measure}").format(measure=measure),
        "estimators_used": _(
            "The trial was known from its published subgroup results ({measure}), which we standardized to the target "
            "without shrinkage."
        ).format(measure=measure),
        "models": _(
            "The factors' joint distribution in the trial was taken from the target, tilted to the trial's margins, "
            "and the factors were assumed not to interact."
        )
        if several
        else "",
        "normalized": "",
        "resampled": _(
            "The {level}% interval for the target is the percentile interval of {resamples:,} resamples of the target, "
            "with the trial's sampling error added as normal noise."
        ),
        "diagnostics": _("We assessed positivity by the generalizability index and the effective sample size."),
        "model_shape": _("The factors are taken to add up, on the paper's scale, without interacting.")
        if several
        else "",
    }
    if paper.measure != "counts":
        instead["prediction"] = _("Differences alone predict nothing.")
    if paper.is_ratio:
        instead["prediction"] = _("Our own risk is the starting point.")
        instead["trial_row"] = _("Trial's ratio, at our risk")
        instead["trial_result"] = _("The trial's overall ratio alone would give {effect} at our risk.")
    questions = {
        "same_measurement": _("Do our levels mean what the paper's do, and were they known before treatment?"),
        "clinical_grounds": _("Were the factors chosen on clinical grounds, and not for their results?"),
        "within_levels": _("Within each level, are our patients like the trial's in all that changes the effect?"),
        "eligible": _("Would the patients analysed have met the trial's entry criteria?"),
    }
    if several:
        questions["same_associations"] = _("Do the factors go together in the trial as they do in our patients?")
    if paper.measure == "counts" and not paper.same_follow_up:
        questions["same_follow_up"] = _("Was every trial patient followed for the same time?")
    if paper.is_ratio:
        questions["same_ratio"] = _("Is our baseline risk right, and does each level's ratio hold at it?")
    formulas = {
        "from_counts": _(
            "In each arm, our patients are weighted (q) to the arm's shares, and a logistic model on the levels D is "
            "solved for the printed events. The effect is the mean difference of the two models over our m patients."
        ),
        "from_effects": _(
            "Our patients are weighted (q) to the levels' shares ω of the information. Each one's effect η, on the "
            "paper's scale, then follows from the levels' effects θ, recentred to agree between factors."
        ),
    }
    formula = "from_counts" if paper.measure == "counts" else "from_effects"
    return EvidenceWords(
        instead=instead,
        blind_spot=_(
            "The trial is known only from its paper, which cannot show whether its arms were alike, whom it lost, or "
            "how patients differ within a subgroup."
        ),
        questions=questions,
        limitations=(
            _("Subgroup results are noisy, and a paper may print only those that looked interesting."),
            _("The figures were typed from the paper. A second person should check them against it."),
        ),
        formulas={formula: formulas[formula]},
        pattern_assumptions={
            "trial_only": _(
                "This takes the paper's own results for the factor's levels, and assumes that the factor is unrelated "
                "to the factors in use."
            )
        },
    )

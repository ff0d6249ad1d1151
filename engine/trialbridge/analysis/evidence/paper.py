"""The trial is a paper, and our patients a file of rows."""

from collections.abc import Iterator, Sequence

from trialbridge.analysis.evidence.evidence import Evidence, Tables, stray_key
from trialbridge.diagnostics.reality import CheckedReality
from trialbridge.language import _
from trialbridge.problems import InputError
from trialbridge.progress import Progress
from trialbridge.published.paper.benchmarks import changes_without, paper_benchmarks
from trialbridge.published.paper.factors import recorded_by_them, recorded_by_us
from trialbridge.published.paper.fit import PaperFit, fit_paper, gives_risks
from trialbridge.published.paper.review import factor_field, review
from trialbridge.published.paper.samples import PaperSamples, build_paper_samples, paper_of, tally
from trialbridge.published.paper.summary import check_paper_reality, compare_with_overall, summarise_paper
from trialbridge.results import Analysis, Comparison
from trialbridge.samples.matching import unused_columns
from trialbridge.sensitivity.from_rows.benchmarks import FittedBenchmarks
from trialbridge.sensitivity.patterns import FittedScenario, pattern_of
from trialbridge.sensitivity.scales import scale_of
from trialbridge.study import Estimation, Estimator, OwnOutcomes, Scenario, Study, Trial

TRIAL_KEYS = (
    "paper",
    "description",
    "treated_label",
    "control_label",
    "outcome_label",
    "outcome_unit",
    "higher_is_better",
    "important_difference",
)


class FromPaper(Evidence[PaperSamples, PaperFit]):
    patterns = ("unobserved", "target_only", "trial_only")
    scenario_keys = ("trial_mean",)
    estimators = ("g_formula",)
    unused_settings = (
        "learner",
        "trim",
        "weight_cap",
        "missing_values",
        "interactions",
        "normalize_weights",
        "missing_outcomes",
        "censoring",
    )

    def obstacle(self, study: Study) -> InputError | None:
        return next(filter(None, self._obstacles(study)), None)

    def sample(self, study: Study, tables: Tables, progress: Progress) -> PaperSamples:
        return build_paper_samples(study, tables["target"], progress)

    def refusals(self, study: Study, tables: Tables, progress: Progress) -> tuple[InputError, ...]:
        typed = [each for each in review(paper_of(study)) if isinstance(each, InputError) and each.code != "unfinished"]
        return (*typed, *tally(study, tables["target"], progress).refusals)

    def one_sided(self, study: Study, samples: PaperSamples) -> tuple[list[str], list[str]]:
        """A number that the paper cuts into bands can still differ within them."""
        factors, own = samples.paper.factors, study.target.own_outcomes
        taken = {each.column for each in factors if each.used and not any(level.is_band for level in each.levels)}
        ours = [name for name in unused_columns(study, samples.target) if name not in (*taken, own and own.column)]
        return [each.name for each in factors if not each.used], ours

    def fit(self, samples: PaperSamples, settings: Estimation, progress: Progress) -> PaperFit:
        return fit_paper(samples, settings, progress)

    def summarise(self, study: Study, fit: PaperFit, progress: Progress) -> Analysis:
        return summarise_paper(study, fit, progress)

    def compare(self, fit: PaperFit, settings: Estimation, progress: Progress) -> Comparison | None:
        return compare_with_overall(fit, settings.level)

    def check_reality(
        self, own: OwnOutcomes, fit: PaperFit, settings: Estimation, progress: Progress
    ) -> CheckedReality:
        return check_paper_reality(own, fit, settings, progress)

    def gives_risks(self, study: Study) -> bool:
        return gives_risks(paper_of(study))

    def check_scenario(self, scenario: Scenario, study: Study) -> None:
        super().check_scenario(scenario, study)
        if scale_of(scenario).needs_risk and not self.gives_risks(study):
            cause = _("The scenario for “{name}” is on the odds scale, but differences alone give no odds.")
            remedy = _("Remove its scale, and give its strength as a difference.")
            raise InputError("scale_not_for_outcome", cause.format(name=scenario.name), remedy, "scale")

    def fit_scenario(self, scenario: Scenario, fit: PaperFit, progress: Progress) -> FittedScenario:
        pattern = pattern_of(scenario)
        side = pattern.recorded_in(scenario)
        fitter = {None: pattern.fit, "target": recorded_by_us, "trial": recorded_by_them}[side]
        return fitter(scenario, fit, progress)

    def fit_together(self, scenarios: Sequence[Scenario], fit: PaperFit, progress: Progress) -> list[FittedScenario]:
        """A paper does not show how its factors go together, so each is taken to be unrelated to the rest."""
        return [self.fit_scenario(each, fit, progress) for each in scenarios]

    def benchmarks(self, fit: PaperFit, progress: Progress) -> FittedBenchmarks:
        return paper_benchmarks(fit, progress)

    def changes_when_dropped(self, fit: PaperFit, estimator: Estimator, progress: Progress) -> dict[str, float]:
        return changes_without(fit)

    def _obstacles(self, study: Study) -> Iterator[InputError | None]:
        if study.target.summary is not None or study.target.patients is not None:
            cause = _("The trial is a paper, and our patients are a table. One of the two must be patients' rows.")
            yield InputError("no_rows_on_either_side", cause, _("Give a file for one of them."), "target.file")
        cause = _("The study gives {key}, which cannot be used where the trial is known from its paper.")
        yield stray_key(study.trial, "trial", Trial.model_fields.keys() - TRIAL_KEYS, cause)
        yield stray_key(study, "", ["covariates"], cause)
        yield stray_key(study.estimation, "estimation", self.unused_settings, cause)
        if not study.target.file:
            remedy = _("Choose the file of our patients.")
            yield InputError("unfinished", _("The study does not yet give target.file."), remedy, "target.file")
        refusals = [each for each in review(paper_of(study)) if isinstance(each, InputError)]
        yield from sorted(refusals, key=lambda each: each.code == "unfinished")
        for at, factor in paper_of(study).used.items():
            if not factor.column or not any(each.values or each.is_band for each in factor.levels):
                cause = _("“{factor}” is not yet tied to our patients' file.").format(factor=factor.name)
                remedy = _("Tie the levels of “{factor}” to a column of our file, or do not use it.")
                yield InputError("unfinished", cause, remedy.format(factor=factor.name), f"{factor_field(at)}.column")

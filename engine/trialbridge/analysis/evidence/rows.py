"""Both sides are files of patients' rows."""

from trialbridge.analysis.evidence.evidence import Evidence, Tables
from trialbridge.analysis.summary import summarise_fit
from trialbridge.diagnostics.reality import CheckedReality, check_reality
from trialbridge.estimation.row_fit import RowFit, fit_estimators
from trialbridge.problems import InputError, Notice
from trialbridge.progress import Progress
from trialbridge.results import Analysis, Comparison
from trialbridge.samples import Samples, build_samples, every_refusal, unfinished
from trialbridge.samples.matching import one_sided_columns
from trialbridge.sensitivity.from_rows.benchmarks import FittedBenchmarks, changes_when_dropped, fit_benchmarks
from trialbridge.sensitivity.from_rows.reasons import compare_with_trial
from trialbridge.sensitivity.from_rows.recorded import imputation_notices
from trialbridge.sensitivity.patterns import Refits, pattern_of
from trialbridge.study import Estimation, Estimator, OwnOutcomes, Scenario, Study


class FromRows(Evidence[Samples, RowFit]):
    def obstacle(self, study: Study) -> InputError | None:
        return unfinished(study)

    def sample(self, study: Study, tables: Tables, progress: Progress) -> Samples:
        return build_samples(study, tables["trial"], tables["target"], progress)

    def refusals(self, study: Study, tables: Tables, progress: Progress) -> tuple[InputError, ...]:
        return every_refusal(study, tables["trial"], tables["target"], progress)

    def one_sided(self, study: Study, samples: Samples) -> tuple[list[str], list[str]]:
        return one_sided_columns(study, samples)

    def fit(self, samples: Samples, settings: Estimation, progress: Progress) -> RowFit:
        return fit_estimators(samples, settings, progress)

    def summarise(self, study: Study, fit: RowFit, progress: Progress) -> Analysis:
        return summarise_fit(study, fit, progress)

    def compare(self, fit: RowFit, settings: Estimation, progress: Progress) -> Comparison | None:
        return compare_with_trial(fit, settings, progress)

    def check_reality(self, own: OwnOutcomes, fit: RowFit, settings: Estimation, progress: Progress) -> CheckedReality:
        return check_reality(own, fit, settings, progress)

    def scenario_notices(self, scenario: Scenario, fit: RowFit) -> list[Notice]:
        return imputation_notices(scenario, pattern_of(scenario).recorded_in(scenario), fit)

    def refit(self, scenario: Scenario, fit: RowFit, progress: Progress) -> Refits:
        return pattern_of(scenario).refit(scenario, fit, progress)

    def benchmarks(self, fit: RowFit, progress: Progress) -> FittedBenchmarks:
        return fit_benchmarks(fit, progress)

    def changes_when_dropped(self, fit: RowFit, estimator: Estimator, progress: Progress) -> dict[str, float]:
        return changes_when_dropped(fit, estimator, progress)

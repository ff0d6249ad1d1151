"""A scenario's ranges, tipping points and benchmarks, in tables, and what the data say about its factor."""

from trialbridge.language import _, listed, quoted
from trialbridge.narrative.numbers import NOT_SHOWN, EffectScale, fixed, percent, plain
from trialbridge.narrative.parameters import ParameterWords
from trialbridge.narrative.table import TextTable
from trialbridge.narrative.terms import is_benefit, standing_cautions, with_unit
from trialbridge.results import Estimate, Goal, Results, ScenarioBasis, ScenarioResult, TippingPoint
from trialbridge.study import Parameter


def goal_name(goal: Goal, result: ScenarioResult, scale: EffectScale) -> str:
    return {
        "zero": _("No effect"),
        "interval": _("Interval reaches zero"),
        "important": _("Important difference ({size})").format(size=scale.number(result.goals.get("important", 0))),
        "threshold": _("Bias threshold (±{size})").format(size=scale.number(result.goals.get("threshold", 0))),
    }[goal]


def ranges_table(results: Results, result: ScenarioResult) -> TextTable:
    words = ParameterWords.of(results, result.index)
    source = result.scenario.source.strip()
    if result.scenario.suggested:
        note = _("These ranges are not yet confirmed; some or all are the program's suggestions.")
    else:
        note = (
            _("Source of the ranges: {source}").format(source=source)
            if source
            else _("No source was given for the ranges.")
        )
    return TextTable(
        name=f"scenario_{result.index + 1}_ranges",
        title=_("The ranges judged plausible"),
        header=(_("Quantity"), _("From"), _("To"), _("Best guess")),
        rows=tuple(
            (
                words.heading(parameter),
                *(words.number(parameter, end) for end in span),
                words.number(parameter, result.guess.at[parameter]) if result.guess else NOT_SHOWN,
            )
            for parameter, span in result.ranges.items()
        ),
        numeric=(1, 2, 3),
        note=note,
    )


def cases_table(results: Results, result: ScenarioResult) -> TextTable:
    words, scale = ParameterWords.of(results, result.index), EffectScale.of(results)
    labels = {
        None: (_("Lowest"), _("Highest")),
        True: (_("Worst case"), _("Best case")),
        False: (_("Best case"), _("Worst case")),
    }[is_benefit(results.study, 1.0)]
    cases = [(_("Best guess"), result.guess), (labels[0], result.lowest), (labels[1], result.highest)]
    rows = [
        (
            label,
            *(words.number(parameter, case.at[parameter]) for parameter in result.ranges),
            scale.number(case.bias, signed=True),
            scale.compact(case.effect),
        )
        for label, case in cases
        if case
    ]
    notes = [_("The adjusted effect is the estimate minus the bias."), *standing_cautions(results)]
    if result.envelope:
        reach = _("Cases go by the estimate; over all the ranges, intervals reach from {low} to {high}.")
        notes.insert(1, reach.format(low=scale.number(result.envelope[0]), high=scale.number(result.envelope[1])))
    if result.scenario.pattern == "trial_only":
        notes.insert(1, _("Here the bias also holds any disagreement between the two models."))
    return TextTable(
        name=f"scenario_{result.index + 1}_effects",
        title=_("The effect, adjusted for {name}").format(name=quoted(result.scenario.name)),
        header=(
            _("Case"),
            *map(words.short_title, result.ranges),
            _("Bias"),
            with_unit(_("Adjusted effect"), scale.unit),
        ),
        rows=tuple(rows),
        numeric=tuple(range(1, len(result.ranges) + 3)),
        note=" ".join(notes),
    )


def tipping_table(results: Results, result: ScenarioResult) -> TextTable:
    words, scale = ParameterWords.of(results, result.index), EffectScale.of(results)
    points = sorted(result.tipping_points, key=lambda point: list(result.goals).index(point.goal))
    benchmark = next((point.benchmark for point in points if point.benchmark), None)

    def row(point: TippingPoint) -> tuple[str, ...]:
        where = _("no {parameter} reaches it").format(parameter=words.name(point.parameter))
        if point.value is not None:
            where = f"{words.short_title(point.parameter)} {words.amount(point.parameter, point.value)}"
        held = [f"{words.short_title(name)} {words.number(name, value)}" for name, value in point.held.items()]
        inside = NOT_SHOWN if point.value is None else _("yes") if point.within_range else _("no")
        multiple = NOT_SHOWN if point.multiple is None else plain(point.multiple, 2)
        return goal_name(point.goal, result, scale), where, *held, inside, multiple

    held_heading = [_("Holding")] if len(result.ranges) > 1 else []
    return TextTable(
        name=f"scenario_{result.index + 1}_tipping_points",
        title=_("Tipping points"),
        header=(_("Where"), _("Reached at"), *held_heading, _("In the range?"), _("Times benchmark")),
        rows=tuple(map(row, points)),
        numeric=(3 + len(held_heading),),
        note=_("The last column is the bias needed, as a multiple of the bias from leaving out {name}.").format(
            name=quoted(benchmark)
        )
        if benchmark
        else "",
    )


def benchmarks_table(results: Results) -> TextTable:
    scale = EffectScale.of(results)
    notes = [_("Strength, bias and change are in {unit}.").format(unit=scale.unit)] if scale.unit else []
    notes.append(
        _(
            "The shift leaves out what the other covariates explain. Formula and refit can differ in a small trial. A "
            "missing factor may be stronger than any of these."
        )
    )
    return TextTable(
        name="benchmarks",
        title=_("Benchmarks: what leaving out each recorded covariate would do"),
        header=(
            _("Covariate"),
            _("Strength per SD"),
            _("Shift in SDs"),
            _("Bias by formula"),
            _("Change on refitting"),
        ),
        rows=tuple(
            (
                each.covariate,
                scale.compact(each.strength),
                _compact(each.shift),
                scale.compact(each.bias),
                NOT_SHOWN if each.change_when_dropped is None else scale.number(each.change_when_dropped),
            )
            for each in results.benchmarks
        ),
        numeric=(1, 2, 3, 4),
        note=" ".join(notes),
    )


def references_table(results: Results, result: ScenarioResult) -> TextTable:
    words, scale = ParameterWords.of(results, result.index), EffectScale.of(results)
    return TextTable(
        name=f"scenario_{result.index + 1}_literature",
        title=_("Benchmarks from the literature"),
        header=(
            _("Benchmark"),
            *(with_unit(words.short_title(each), words.unit(each)) for each in result.scenario.parameters),
            with_unit(_("Bias"), scale.unit),
            _("Source"),
        ),
        rows=tuple(
            (
                each.label,
                words.number("shift", each.shift.value),
                words.number("strength", each.strength.value),
                scale.number(each.bias, signed=True),
                each.source,
            )
            for each in result.references
        ),
        numeric=(1, 2, 3),
    )


def factor_facts(results: Results, index: int) -> list[str]:
    """What the files say about a scenario's factor."""
    basis, words = results.bases[index], ParameterWords.of(results, index)
    scenario, factor, facts = words.scenario, basis.factor, []
    name = quoted(scenario.name)
    if factor.present is not None:
        facts.append(
            _("It applies where “{column}” is “{value}”.").format(column=scenario.covariate, value=factor.present)
        )
    if basis.explained_shift is not None and "shift" in scenario.parameters:
        facts.append(
            _("The recorded covariates already account for a shift of {shift}; only the rest causes bias.").format(
                shift=words.amount("shift", basis.explained_shift)
            )
        )
    if basis.strength:
        subject = quoted(words.proxy) if scenario.parameters == ("reliability",) else name
        strength = _in_units(basis.strength, "strength", words)
        facts.append(
            _("In the trial, {name} changes the effect by {strength}.").format(name=subject, strength=strength)
        )
    if basis.proxy_r2 is not None:
        facts.append(
            _(
                "The other covariates explain {share} of the variance of {proxy}, so as a proxy its reliability must "
                "exceed {r2}."
            ).format(share=percent(max(basis.proxy_r2, 0)), proxy=quoted(words.proxy), r2=fixed(basis.proxy_r2, 2))
        )
    if basis.measured_reliability:
        measured = _("Where both are recorded, the reliability is measured as {reliability}.")
        facts.append(measured.format(reliability=_compact(basis.measured_reliability)))
    if "strength" in scenario.parameters and factor.sd is None:
        facts.append(
            _("The recorded covariates are not on the map, because the spread of {name} was not given.").format(
                name=name
            )
        )
    return facts + _imputation_fact(basis, words) + suggestion_facts(basis, words)


def _imputation_fact(basis: ScenarioBasis, words: ParameterWords) -> list[str]:
    if basis.imputation is None:
        return []
    template = (
        _("Imputing {name} in the trial gives {imputed} by the G-formula, against {without} without it.")
        if basis.imputation.imputed_in == "trial"
        else _("Imputing {name} for our patients gives {imputed} by the G-formula, against {without} without it.")
    )
    sentence = template.format(
        name=quoted(words.scenario.name),
        imputed=words.effect.with_unit(basis.imputation.imputed),
        without=words.effect.number(basis.imputation.without),
    )
    return [_("{sentence} On average, imputing removes none of the bias.").format(sentence=sentence)]


def suggestion_facts(basis: ScenarioBasis, words: ParameterWords) -> list[str]:
    suggestion = basis.suggestion
    if suggestion is None:
        return []
    values = {
        "predictors": listed([quoted(each) for each in suggestion.predictors]),
        "name": quoted(words.scenario.name),
        "f": plain(suggestion.partial_f, 2),
    }
    if suggestion.strength is None:
        refusal = _(
            "No strength can be suggested from {predictors}: the link to {name} is too weak (partial F = {f}; 10 is "
            "needed)."
        )
        return [refusal.format(**values)]
    return [
        _(
            "Using {predictors} to predict {name} (partial F = {f}) suggests a strength of {strength}. This is an "
            "instrumental-variable estimate: it needs those covariates not to modify the effect themselves, which "
            "cannot be tested, and a small breach can double it. Use it only as a starting point for a range."
        ).format(strength=_in_units(suggestion.strength, "strength", words), **values)
    ]


def _compact(estimate: Estimate) -> str:
    if estimate.low is None or estimate.high is None:
        return fixed(estimate.value, 2)
    value, low, high = (fixed(each, 2) for each in (estimate.value, estimate.low, estimate.high))
    return _("{value} ({low} to {high})").format(value=value, low=low, high=high)


def _in_units(estimate: Estimate, parameter: Parameter, words: ParameterWords) -> str:
    value = words.amount(parameter, estimate.value)
    if estimate.low is None or estimate.high is None:
        return value
    low, high = words.number(parameter, estimate.low), words.number(parameter, estimate.high)
    return _("{value} ({level}% interval {low} to {high})").format(
        value=value, level=plain(100 * words.effect.level), low=low, high=high
    )

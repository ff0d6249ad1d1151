"""How far the answer survives a missing factor, in plain words. Nothing here calls an effect proven."""

from trialbridge.language import _, listed, quoted
from trialbridge.narrative.numbers import EffectScale, percent, plain
from trialbridge.narrative.parameters import ParameterWords
from trialbridge.narrative.terms import Answer, Tone, finding, is_benefit, sentence_case, side, with_doubts
from trialbridge.results import Adjustment, Analysis, Estimate, Goal, ScenarioResult, TippingPoint
from trialbridge.samples.outcomes import outcome_kind


def conclusion(results: Analysis, result: ScenarioResult) -> Answer:
    estimate = results.main.estimate or Estimate(0.0)
    words, scale = ParameterWords.of(results, result.index), EffectScale.of(results)
    lowest, highest = result.lowest.effect.value, result.highest.effect.value
    if (
        outcome_kind(results.study.trial).is_risk
        and max(-lowest, highest, abs(result.guess.effect.value) if result.guess else 0) > 1
    ):
        remedy = _("They lead to risk differences beyond 100 percentage points. Check their units, and narrow them.")
        return Answer(_("The ranges given are impossible."), (remedy,), "poor")
    headline, tone = _headline(results, result, estimate)
    details = []
    if results.positivity.verdict == "poor":
        details.append(headline)
        headline, tone = _("Overlap is poor, so the adjusted effects are as unreliable as the estimate."), "poor"
    if doubts := _doubts_about_ranges(result):
        details += doubts
        tone = "caution" if tone != "poor" else tone
    if result.guess:
        conditions = listed([words.condition(parameter, value) for parameter, value in result.guess.at.items()])
        guess = _("At the best guess, the effect is {effect}.")
        if len(result.ranges) == 1:
            guess = _("If {conditions} (the best guess), the effect would be {effect}.")
        details.append(guess.format(conditions=conditions, effect=scale.spelled_out(result.guess.effect)))
    extent = _("Across the ranges, the effect runs from {lowest} to {highest}.")
    details.append(extent.format(lowest=scale.number(lowest), highest=scale.with_unit(highest)))
    return with_doubts(Answer(headline, (*details, *_tipping_sentences(result, words, estimate)), tone), results)


def ranges_sentence(results: Analysis, result: ScenarioResult) -> str:
    """What the conclusion rests on, for a reader who sees no map."""
    words = ParameterWords.of(results, result.index)
    claims = listed([words.claim(parameter, span) for parameter, span in result.ranges.items()])
    template = (
        _("It was supposed that {claims}.")
        if result.scenario.suggested
        else _("The investigator judges that {claims}.")
    )
    return template.format(claims=claims)


def _doubts_about_ranges(result: ScenarioResult) -> list[str]:
    doubts = (
        (result.scenario.suggested, _("The ranges are not yet confirmed.")),
        (result.guess_is_outside, _("The best guess lies outside the ranges.")),
        (result.contradicts_reliability, _("The reliability measured in the data lies outside the range given.")),
    )
    return [sentence for applies, sentence in doubts if applies]


def _headline(results: Analysis, result: ScenarioResult, estimate: Estimate) -> tuple[str, Tone]:
    study, sign = results.study, 1.0 if estimate.value >= 0 else -1.0
    lowest, highest, envelope = result.lowest.effect.value, result.highest.effect.value, result.envelope
    words = {"finding": finding(study, sign), "side": side(study, sign), "other_side": side(study, -sign)}
    stays, reverses = min(sign * lowest, sign * highest) > 0, max(sign * lowest, sign * highest) < 0
    always_clear = envelope is not None and (envelope[0] > 0 or envelope[1] < 0)
    tone: Tone = "caution"

    if estimate.low is None or envelope is None:
        if stays:
            template = _("The estimate stays {side} across the ranges given, but it lacks an interval.")
        elif reverses:
            template = _("The estimate moves {other_side} across the ranges given, but it lacks an interval.")
        else:
            template = _("The estimate could fall on either side of zero within the ranges given.")
    elif not estimate.excludes_zero:
        tone = "neutral"
        if always_clear:
            words["side"] = side(study, envelope[0])
            template = _(
                "The interval already includes zero. Only by assuming the ranges given does it come to lie {side}."
            )
        elif stays:
            template = _("The interval already includes zero, and the ranges given do not settle the question.")
        else:
            template = _("The interval already includes zero, and this factor could change the estimate's direction.")
    elif stays and always_clear:
        template = _("{finding} holds across the ranges given.")
        benefit = is_benefit(study, sign)
        tone = "neutral" if benefit is None else "good" if benefit else "caution"
    elif stays:
        template = _("The estimate stays {side} across the ranges given, but in places its interval includes zero.")
    elif reverses:
        template = _("{finding} does not survive: across the ranges given, the estimate lies {other_side}.")
    else:
        template = _("{finding} could vanish within the ranges given.")
    return sentence_case(template.format(**words)), tone


def _tipping_sentences(result: ScenarioResult, words: ParameterWords, estimate: Estimate) -> list[str]:
    point, doubt = _first_tipping_point(result, "zero"), _first_tipping_point(result, "interval")
    if point and not point.within_range:
        point = result.tipping_in_range or point
    if point and point.value is not None:
        template = (
            _("The effect would vanish if {condition}.")
            if estimate.excludes_zero
            else _("The estimate would reach zero if {condition}.")
        )
        return [template.format(condition=_condition(point, result, words)), *_comparison(point)]
    parameter = result.parameters[0]
    never = {"parameter": words.name(parameter), "held": _held(result.tipping_points[0], result, words)}
    if doubt and estimate.excludes_zero:
        return [
            _("No {parameter} that could occur brings the estimate itself to zero{held}.").format(**never),
            _("Its interval would reach zero if {condition}.").format(condition=_condition(doubt, result, words)),
        ]
    return [
        _("There is no tipping point: no {parameter} that could occur brings the estimate to zero{held}.").format(
            **never
        )
    ]


def _first_tipping_point(result: ScenarioResult, goal: Goal) -> TippingPoint | None:
    """Along the first parameter that reaches the goal at all."""
    return next((each for each in result.tipping_points if each.goal == goal and each.value is not None), None)


def _condition(point: TippingPoint, result: ScenarioResult, words: ParameterWords) -> str:
    return words.condition(point.parameter, point.value or 0.0) + _held(point, result, words)


def _held(point: TippingPoint, result: ScenarioResult, words: ParameterWords) -> str:
    """What the other parameter is taken to be, with its leading comma; empty if there is none."""
    for parameter, value in point.held.items():
        is_guess = result.guess is not None and result.guess.at[parameter] == value
        template = _(", at the best guess of the {parameter}") if is_guess else _(", with the {parameter} at {amount}")
        return template.format(parameter=words.name(parameter), amount=words.amount(parameter, value))
    return ""


def _comparison(point: TippingPoint) -> list[str]:
    if point.multiple is None or point.benchmark is None:
        return []
    if point.multiple < 0.95:
        template = _("That takes only {share} of the influence of {name}, the most influential recorded covariate.")
    else:
        template = _("That takes {multiple} times the influence of {name}, the most influential recorded covariate.")
    return [
        template.format(multiple=plain(point.multiple, 2), share=percent(point.multiple), name=quoted(point.benchmark))
    ]


def joint_sentence(results: Analysis) -> str:
    """Empty unless the study has guesses for two or more different factors."""
    if results.joint is None:
        return ""
    scale = EffectScale.of(results)
    return _(
        "With {factors} together at their best guesses, the biases add up to {bias} and the effect is {effect}. That "
        "holds if each strength is the factor's own, with the other factors held fixed."
    ).format(
        factors=listed([quoted(name) for name in results.joint.factors]),
        bias=scale.with_unit(results.joint.bias, signed=True),
        effect=scale.spelled_out(results.joint.effect),
    )


def readout(results: Analysis, result: ScenarioResult, adjustment: Adjustment) -> str:
    """One place on a map, in a line."""
    words, scale = ParameterWords.of(results, result.index), EffectScale.of(results)
    parts = [f"{words.short_title(name)} {words.number(name, value)}" for name, value in adjustment.at.items()]
    if "strength" not in adjustment.at and result.basis.strength:
        parts.append(_("Fitted strength {value}").format(value=words.number("strength", result.basis.strength.value)))
    parts.append(_("Bias {bias}").format(bias=scale.number(adjustment.bias, signed=True)))
    parts.append(_("Adjusted effect {effect}").format(effect=scale.spelled_out(adjustment.effect)))
    return "  ·  ".join(parts)


def how_to_read(result: ScenarioResult, shading: str = "effect") -> str:
    threshold = _("Dotted lines only mark a bias of a set size: by default, the estimate's gap from the trial's.")
    if len(result.ranges) == 1:
        guide = _(
            "The curve is the effect for our patients at each value along the bottom, and the band is its interval. "
            "The box spans the plausible values. If the band covers zero there, the data do not settle the question."
        )
    elif shading == "r2":
        guide = _(
            "R² is how much the factor would make the effect vary, as a multiple of what all the recorded covariates "
            "do together, so it can exceed 1. Otherwise this reads like the map of the adjusted effect."
        )
    elif shading == "bias":
        guide = _(
            "Each place is one guess about the factor, shaded by how far the estimate would then be too high (above "
            "zero) or too low. The box and the lines are those of the map of the adjusted effect."
        )
    else:
        guide = _(
            "Each place is one guess about the factor, shaded by its result; the box holds the plausible guesses. If "
            "a heavy line (no effect) or a black dashed one (interval at zero) crosses the box, the conclusion depends "
            "on the factor. A line that is not drawn lies beyond the map."
        )
    return f"{guide} {threshold}" if "threshold" in result.goals else guide

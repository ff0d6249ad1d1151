"""How far the answer survives a missing factor, in plain words. Nothing here calls an effect proven."""

from trialbridge.language import _, listed, quoted
from trialbridge.narrative.numbers import EffectScale, plain
from trialbridge.narrative.parameters import ParameterWords
from trialbridge.narrative.terms import Answer, Tone, finding, is_benefit, sentence_case, side
from trialbridge.results import Adjustment, Estimate, Goal, Results, ScenarioResult, TippingPoint
from trialbridge.sensitivity.ranges import parameter_name


def conclusion(results: Results, result: ScenarioResult) -> Answer:
    estimate = results.main.estimate or Estimate(0.0)
    words, scale = ParameterWords.of(results, result.index), EffectScale.of(results)
    headline, tone = _headline(results, result, estimate)
    details = []
    if results.positivity.verdict == "poor":
        details.append(headline)
        headline, tone = _("Overlap is poor, so the adjusted effects are as unreliable as the estimate."), "poor"
    elif result.scenario.suggested:
        details.append(_("The ranges are the program's suggestions, not yet confirmed."))
        tone = "neutral" if tone == "good" else tone
    if result.guess:
        conditions = listed([words.condition(parameter, value) for parameter, value in result.guess.at.items()])
        guess = _("At the best guess, the effect is {effect}.")
        if len(result.ranges) == 1:
            guess = _("If {conditions} (the best guess), the effect would be {effect}.")
        details.append(guess.format(conditions=conditions, effect=scale.spelled_out(result.guess.effect)))
    lowest, highest = scale.number(result.lowest.effect.value), scale.with_unit(result.highest.effect.value)
    details.append(
        _("Across the ranges, the effect runs from {lowest} to {highest}.").format(lowest=lowest, highest=highest)
    )
    return Answer(headline, (*details, *_tipping_sentences(result, words, estimate)), tone)


def _headline(results: Results, result: ScenarioResult, estimate: Estimate) -> tuple[str, Tone]:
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
    point = first_tipping_point(result, "zero")
    held = held_clause(point, result, words)
    if point.value is None:
        template = _("There is no tipping point: no {parameter} that could occur brings the estimate to zero{held}.")
        return [template.format(parameter=parameter_name(point.parameter), held=held)]
    template = _("The estimate would reach zero if {condition}{held}.")
    if estimate.excludes_zero:
        template = _("The effect would vanish if {condition}{held}.")
    sentences = [template.format(condition=words.condition(point.parameter, point.value), held=held)]
    if point.multiple is not None and point.benchmark is not None:
        sentences.append(
            _("That takes {multiple} times the influence of {name}, the most influential recorded covariate.").format(
                multiple=plain(point.multiple, 2), name=quoted(point.benchmark)
            )
        )
    return sentences


def first_tipping_point(result: ScenarioResult, goal: Goal) -> TippingPoint:
    """Along the first parameter that reaches the goal at all."""
    points = [each for each in result.tipping_points if each.goal == goal]
    return next((each for each in points if each.value is not None), points[0])


def held_clause(point: TippingPoint, result: ScenarioResult, words: ParameterWords) -> str:
    """What the other parameter is taken to be, with its leading comma; empty if there is none."""
    for parameter, value in point.held.items():
        template = (
            _(", at the best guess of the {parameter}") if result.guess else _(", with the {parameter} at {amount}")
        )
        return template.format(parameter=parameter_name(parameter), amount=words.amount(parameter, value))
    return ""


def joint_sentence(results: Results) -> str:
    """Empty unless the study has guesses for two or more different factors."""
    if results.joint is None:
        return ""
    scale = EffectScale.of(results)
    return _(
        "With {factors} all at their best guesses, the biases add up to {bias} and the effect is {effect}. That holds "
        "if each strength is the factor's own, with the other factors held fixed."
    ).format(
        factors=listed([quoted(name) for name in results.joint.factors]),
        bias=scale.with_unit(results.joint.bias, signed=True),
        effect=scale.spelled_out(results.joint.effect),
    )


def readout(results: Results, result: ScenarioResult, adjustment: Adjustment) -> str:
    """One place on a map, in a line."""
    words, scale = ParameterWords.of(results, result.index), EffectScale.of(results)
    parts = [f"{words.short_title(name)} {words.number(name, value)}" for name, value in adjustment.at.items()]
    if "strength" not in adjustment.at and result.basis.strength:
        parts.append(_("Fitted strength {value}").format(value=words.number("strength", result.basis.strength.value)))
    parts.append(_("Bias {bias}").format(bias=scale.number(adjustment.bias, signed=True)))
    parts.append(_("Adjusted effect {effect}").format(effect=scale.spelled_out(adjustment.effect)))
    return "  ·  ".join(parts)


def how_to_read(result: ScenarioResult) -> str:
    if len(result.ranges) == 1:
        return _(
            "The curve is the effect for our patients at each value along the bottom, and the band is its interval. "
            "The box spans the plausible values. Where the band covers zero, the data do not settle the question."
        )
    return _(
        "Each place is one guess about the factor, shaded by its result; the corners give figures. The box holds the "
        "plausible guesses. If the heavy line (no effect) or a dashed one (interval at zero) crosses the box, the "
        "conclusion depends on the factor."
    )

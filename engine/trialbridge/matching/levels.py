"""Proposals for tying a paper's levels to a column of our file."""

from trialbridge.matching.bands import band_limits
from trialbridge.matching.search import propose_for
from trialbridge.preparing import PreparedTable
from trialbridge.study import Level, PaperFactor

_NO_RULE = {"values": (), "above": None, "at_least": None, "up_to": None, "below": None}


def column_for(factor: PaperFactor, table: PreparedTable) -> str | None:
    proposal = propose_for(factor.name, [each.name for each in factor.levels], table) if factor.name.strip() else None
    if proposal is None:
        return None
    derivation = proposal.target.derivation
    column = table.find((derivation and derivation.bands) or proposal.target.name)
    return column.name if column else None


def with_rule(level: Level, **rule: object) -> Level:
    return level.but(**(_NO_RULE | rule))


def tied(factor: PaperFactor, name: str, table: PreparedTable) -> PaperFactor:
    """With a rule for each level whose name leaves no doubt, and none for the others."""
    names, column = tuple(each.name for each in factor.levels), table.column(name)
    rules: list[dict[str, object]] = [{} for _each in names]
    if column.kind == "number" and (limits := band_limits(names)):
        rules = [dict(each) for each in limits]
    else:
        proposals = (propose_for(each, names, table) for each in (factor.name, name))
        if proposal := next((each for each in proposals if each and each.target.name == column.name), None):
            rules = [{"values": proposal.target_values(each)} for each in names]
    levels = [with_rule(level, **rule) for level, rule in zip(factor.levels, rules, strict=True)]
    return factor.but(column=column.name, levels=levels)

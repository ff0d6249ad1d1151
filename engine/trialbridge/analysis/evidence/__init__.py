"""Where the two sides come from. Each kind is one object; its words are in `narrative.evidence`."""

from typing import Any

from trialbridge.analysis.evidence.evidence import ArmMeans, Evidence
from trialbridge.analysis.evidence.paper import FromPaper
from trialbridge.analysis.evidence.rows import FromRows
from trialbridge.analysis.evidence.table import FromTable
from trialbridge.study import EvidenceName, Study

__all__ = ["ArmMeans", "Evidence", "evidence_of"]

_EVIDENCE: dict[EvidenceName, Evidence[Any, Any]] = {"rows": FromRows(), "table": FromTable(), "paper": FromPaper()}


def evidence_of(study: Study) -> Evidence[Any, Any]:
    return _EVIDENCE[study.evidence]

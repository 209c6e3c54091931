"""The tables and charts of the Capacity tab, and of a workshop's page."""

from collections.abc import Sequence

from maintenance.analyses.capacity.page import figures, tables
from maintenance.analyses.capacity.result import Capacity
from maintenance.analyses.capacity.words.advice import AnyPlan, headline, reason
from maintenance.analyses.capacity.words.levers import best_lever, shelf_advice
from maintenance.analyses.capacity.words.notes import explanations, warnings
from maintenance.refits.analysis import Variables
from maintenance.refits.report import Report
from maintenance.refits.types import Assumption
from maintenance.reports.components import Table


def recommend(found: Capacity, report: Report) -> tuple[str, Table]:
    return headline(found, report.assumptions), tables.options_table(found)


def overview(found: Capacity, report: Report) -> Variables:
    return _options(found) | (_levers(found) if shelf_advice(found) else {})


def section(found: Capacity, report: Report) -> Variables:
    return (
        plan_variables(found, report.assumptions)
        | _levers(found)
        | {
            "replay": figures.replay(found.replay) if found.replay else None,
            "textbook": tables.textbook_table(found.textbook),
        }
    )


def plan_variables(plan: AnyPlan, assumptions: Sequence[Assumption]) -> Variables:
    return _options(plan) | {
        "headline": headline(plan, assumptions, caution=False),
        "curve": figures.cost_curve(plan),
        "months": figures.by_month(plan),
    }


def _levers(found: Capacity) -> Variables:
    return {"levers": tables.levers_table(found.levers), "best_lever": best_lever(found)}


def _options(plan: AnyPlan) -> Variables:
    return {
        "warnings": warnings(plan),
        "reason": reason(plan),
        "explanations": explanations(plan),
        "options": tables.options_table(plan),
    }

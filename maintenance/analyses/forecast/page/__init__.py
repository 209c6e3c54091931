"""The tables and charts of the Forecast tab."""

from maintenance.analyses.forecast.page import ageing, outlook
from maintenance.analyses.forecast.page.scorecard import scorecard_context
from maintenance.analyses.forecast.result import Forecast
from maintenance.analyses.forecast.words.outlook import method
from maintenance.refits.analysis import Variables
from maintenance.refits.report import Report
from maintenance.reports.components import Table


def overview(found: Forecast, report: Report) -> Variables:
    return {"months": outlook.months_figure(found, report)}


def section(found: Forecast, report: Report) -> Variables:
    return overview(found, report) | {
        "tiles": outlook.tiles(found),
        "months_table": outlook.months_table(found),
        "method": method(found),
        "backtest": outlook.backtest_table(found),
        "scorecard": scorecard_context(found.scorecard) if found.scorecard else None,
        "ageing": ageing.ageing_context(found.ageing, report) if found.ageing else None,
    }


def tables(found: Forecast, report: Report) -> list[Table | None]:
    return list(ageing.tables(found.ageing, report)) if found.ageing else []

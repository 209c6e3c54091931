from maintenance.operations.text.layout import heading, paragraph, table, tiles
from maintenance.refits.messages import reason_text
from maintenance.reports.sections import Report, forecast


def lines(report: Report) -> list[str]:
    shown = forecast.context(report)
    text = heading(forecast.TITLE) + paragraph(shown["months"].sentence) + paragraph(shown["method"])
    text += table(shown["months_table"])
    text += table(shown["backtest"]) if shown["backtest"] else paragraph(reason_text(report["forecast"]["backtest"]))
    if scorecard := shown["scorecard"]:
        text += heading(scorecard["figure"].title) + tiles(scorecard["tiles"])
    if (ageing := shown["ageing"]) and ageing["figure"]:
        text += table(ageing["curves"]) + paragraph(ageing["figure"].sentence) + paragraph(ageing["ratio"])
    return text

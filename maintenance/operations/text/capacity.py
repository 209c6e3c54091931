from maintenance.operations.text.layout import paragraph, table
from maintenance.refits.messages import reason_text
from maintenance.reports.sections import Report, capacity


def lines(report: Report) -> list[str]:
    shown = capacity.context(report)
    replay = shown["replay"].sentence if shown["replay"] else reason_text(report["capacity"]["replay"])
    steady = len({month["bays"] for month in report["capacity"]["months"]}) == 1
    return [
        *table(shown["options"]),
        *paragraph(" ".join([shown["reason"], *shown["explanations"]])),
        *(line for note in (*shown["warnings"], replay) for line in paragraph(note, "- ")),
        *([] if steady else table(shown["months"].table)),
        *table(shown["levers"]),
        *paragraph(shown["best_lever"]),
        *table(shown["textbook"]),
    ]

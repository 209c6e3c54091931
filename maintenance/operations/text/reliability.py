from maintenance.operations.text.layout import heading, paragraph, table
from maintenance.reports.sections import Report, reliability


def lines(report: Report) -> list[str]:
    shown = reliability.context(report)
    sentences = [shown["summary"], shown["curve"].sentence]
    sentences += [shown[name].sentence for name in ("pareto", "lasting") if shown.get(name)]
    sentences += [shown[name] for name in ("season", "machines_sentence", "restoration") if shown.get(name)]
    printed = heading(reliability.TITLE) + [line for sentence in sentences for line in paragraph(sentence)]
    printed += ["", *(line for step in shown["steps"] for line in paragraph(step, bullet="- "))]
    for name in ("tests", "parameters", "candidates", "machines", "outlook"):
        if shown.get(name):
            printed += table(shown[name])
    return printed

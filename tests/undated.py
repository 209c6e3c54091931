"""Tables without dates, made in memory or written as files and analysed."""

import json
from io import StringIO

import pandas as pd
from django.core.management import call_command

from maintenance.records.undated import Times, Totals, UndatedTable


def intervals(machines, hours, failed, covariates=None):
    times = Times([str(each) for each in machines], [float(each) for each in hours], [bool(each) for each in failed])
    totals = Totals(len(set(times.machines)), sum(times.failed))
    return UndatedTable("intervals", totals, times, covariates=covariates or {})


def analyze(*arguments):
    output = StringIO()
    call_command("analyze", *map(str, arguments), stdout=output, stderr=StringIO())
    return output.getvalue()


def report_on(folder, table, *flags, name="table.csv"):
    """`table` is a frame, or the text of a file."""
    text = table.to_csv(index=False) if isinstance(table, pd.DataFrame) else table
    (folder / name).write_text(text, encoding="utf-8")
    printed = analyze(folder / name, *flags, "--json")
    assert '"status": "failed"' not in printed
    [report] = json.loads(printed)
    return report

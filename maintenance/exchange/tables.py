"""The tables that are imported and exported: those that the records declare, and the company."""

from maintenance.accounts.models import Company
from maintenance.records.declaration import Column, Table
from maintenance.records.models import RECORDS

# Starts the header of a covariate's column where the bare name would not be taken for one.
COVARIATE_PREFIX = "condition:"
# The column that a download of faulty rows adds. It is never read, so the corrected file goes in as it is.
PROBLEM_HEADER = "import_problem"

COMPANY = Table(
    "company",
    [
        Column("company", fills="code", needed=False),
        Column("name", needed=False),
        Column("time_zone"),
        Column("calendar", labels={"gregorian": "میلادی", "jalali": "persian|shamsi|جلالی|شمسی"}),
        Column("currency"),
        Column("holidays"),
        Column("inflation_percent", "inflation|تورم"),
        Column("driver_reports"),
        Column("simulated"),
    ],
    other_names="شرکت",
)
COMPANY.model = Company  # type: ignore[assignment]

TABLES = {table.name: table for table in (COMPANY, *(model.table for model in RECORDS))}

"""What an import did, or in a dry run would do."""

from dataclasses import asdict, dataclass, field, replace
from uuid import UUID

from django.utils.translation import gettext as _

from maintenance.exchange.problems import Problem, problem_lines
from maintenance.exchange.tables import TABLES

_MOST_NAMES = 40


@dataclass
class Counts:
    added: int = 0
    updated: int = 0
    unchanged: int = 0


@dataclass
class Summary:
    company: str
    dry_run: bool = False
    company_created: bool = False
    # Every entry that the import left in the audit trail carries this.
    batch: UUID | None = None
    tables: dict[str, Counts] = field(default_factory=dict)
    # Codes, by table, that a row named and that did not exist yet.
    created: dict[str, list[str]] = field(default_factory=lambda: {"machines": [], "operators": [], "subsystems": []})
    # By file: the header that each field was read from, and the headers not read.
    columns: dict[str, dict[str, str]] = field(default_factory=dict)
    ignored_columns: dict[str, list[str]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    # Sentences about values that are stored as they came, but look like slips.
    doubts: list[str] = field(default_factory=list)
    skipped: list[Problem] = field(default_factory=list)

    @property
    def total(self) -> Counts:
        return Counts(*map(sum, zip(*(asdict(counts).values() for counts in self.tables.values()), strict=True)))

    def as_json(self) -> dict[str, object]:
        plain = {"batch": self.batch and str(self.batch), "skipped": [problem.as_json() for problem in self.skipped]}
        return {"status": "ok", **asdict(self.total), **asdict(replace(self, skipped=[])), **plain}

    def lines(self) -> list[str]:
        lines = [_("Dry run: nothing was saved.")] if self.dry_run else []
        if self.company_created:
            lines.append(_("New company: %(code)s") % {"code": self.company})
        for name, counts in self.tables.items():
            message = _("%(table)s: %(added)s added, %(updated)s updated, %(unchanged)s unchanged")
            lines.append(message % {"table": name, **asdict(counts)})
        for name, codes in self.created.items():
            if codes:
                shown = ", ".join(codes[:_MOST_NAMES]) + (", …" if len(codes) > _MOST_NAMES else "")
                names = {"records": TABLES[name].model._meta.verbose_name_plural, "count": len(codes), "codes": shown}
                lines.append(_("New %(records)s (%(count)s): %(codes)s") % names)
        for file, columns in self.columns.items():
            if renamed := [f"{name}={header}" for name, header in columns.items() if name != header]:
                lines.append(
                    _("Columns read from %(file)s: %(columns)s") % {"file": file, "columns": ", ".join(renamed)}
                )
        for file, headers in self.ignored_columns.items():
            lines.append(_("Columns ignored in %(file)s: %(columns)s") % {"file": file, "columns": ", ".join(headers)})
        lines += self.notes
        if self.doubts:
            lines += [_("Records to check") + ":", *(f"  {doubt}" for doubt in self.doubts)]
        if self.skipped:
            lines += [_("These rows were left out:"), *problem_lines(self.skipped)]
        return lines

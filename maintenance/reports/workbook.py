"""A report as an Excel workbook: a summary, then a sheet for each analysis with its findings and its tables."""

import io
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import is_dataclass

from django.utils.translation import get_language_bidi
from django.utils.translation import gettext as _
from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, Cell
from openpyxl.styles import Alignment, Font
from openpyxl.worksheet.worksheet import Worksheet

from maintenance.localization.display import latin_digits
from maintenance.localization.templatetags.days import moment
from maintenance.localization.templatetags.quantities import DASH, or_unknown
from maintenance.records.models import Fleet
from maintenance.refits.messages import reason_text
from maintenance.refits.report import Report
from maintenance.refits.types import Refusal
from maintenance.reports.components import Figure, Table, Tile, plain_text
from maintenance.reports.downtime import downtime_causes
from maintenance.reports.kpis import kpi_tiles, maintainability_tables
from maintenance.reports.rendering import assumptions, doubts
from maintenance.reports.summary import findings, headline

_QUANTITY = re.compile(r"(-?\d{1,3}(?:,\d{3})*(?:\.(\d+))?)(%| [^\W\d_]+)?")
_DIRECTION_MARKS = re.compile("[\u2066-\u2069]")
_BOLD = Font(bold=True)


@latin_digits()
def render_workbook(report: Report, fleet: Fleet) -> bytes:
    """In the active language, with the figures rounded as the pages round them."""
    book, company = Workbook(), fleet.company
    book.remove(book.worksheets[0])
    summary = _Sheet(book, _("Overview"))
    summary.line(fleet, heading=True)
    summary.line(f"{company} ({_('simulated')})" if company.simulated else str(company))
    summary.line(_("Records up to %(as_of)s") % {"as_of": moment(report.as_of)})
    summary.line(headline(report))
    if report.doubts:
        summary.line(_("Records to check"), heading=True)
        summary.add(doubts(report))
    summary.line(_("Key figures"), heading=True)
    summary.add([*kpi_tiles(report.kpis), *maintainability_tables(report.kpis)] if report.kpis else [])
    if report.kpis and (causes := downtime_causes(report.kpis)):
        summary.add([causes.table, causes.sentence, causes.note])
    summary.line(_("What was assumed"), heading=True)
    for sentence in assumptions(report):
        summary.line(sentence)

    for analysis in report.analyses:
        sheet, said = _Sheet(book, str(analysis.title)), findings(analysis, report)
        sheet.add(said)
        if section := report.section(analysis.result):
            shown = [each for each in _components(analysis.page(section, report), set()) if each not in said]
            sheet.add(sorted(shown, key=lambda each: isinstance(each, Figure | Table)))
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def _components(value: object, seen: set[int]) -> Iterator[Figure | Table | Tile | str]:
    """What a page's variables hold, however deep: each component once, and why a part has no result."""
    if id(value) in seen:
        return
    if isinstance(value, Figure | Table | Tile):
        seen.add(id(value))
        yield value
    elif isinstance(value, Refusal):
        yield reason_text(value)
    elif isinstance(value, Mapping | list | tuple) or is_dataclass(value):
        inner = vars(value) if is_dataclass(value) else value
        for each in inner.values() if isinstance(inner, Mapping) else inner:
            yield from _components(each, seen)


class _Sheet:
    def __init__(self, book: Workbook, title: str) -> None:
        self._sheet: Worksheet = book.create_sheet(title[:31])
        self._sheet.sheet_view.rightToLeft = get_language_bidi()
        self._row = 0

    def add(self, components: Iterable[Figure | Table | Tile | str]) -> None:
        for component in components:
            if isinstance(component, Figure):
                self._table(component.table, component.title, component.sentence)
            elif isinstance(component, Table):
                self._table(component, component.caption)
            elif isinstance(component, Tile):
                self._cells([component.label, or_unknown(component.value), component.note], text_columns=(0, 2))
            else:
                self.line(component)

    def line(self, text: object, *, heading: bool = False) -> None:
        self._row += 2 if heading and self._row else 1
        cell = self._sheet.cell(self._row, 1)
        _write(cell, text, as_text=True)
        if heading:
            cell.font = _BOLD

    def _table(self, table: Table, title: str, sentence: str = "") -> None:
        self.line(title, heading=True)
        if sentence:
            self.line(sentence)
        for cell in self._cells(table.headers, text_columns=range(len(table.headers))):
            cell.font, cell.alignment = _BOLD, Alignment(wrap_text=True, vertical="bottom")
        for row in table.rows:
            self._cells(row, table.text_columns)

    def _cells(self, values: Iterable[object], text_columns: Iterable[int]) -> list[Cell]:
        self._row += 1
        cells = []
        for place, value in enumerate(values):
            cell = self._sheet.cell(self._row, place + 1)
            _write(cell, value, as_text=place in text_columns)
            self._sheet.column_dimensions[cell.column_letter].width = 18 if place else 36
            cells.append(cell)
        return cells


def _write(cell: Cell, value: object, *, as_text: bool) -> None:
    """A quantity becomes a number that keeps its unit as a format. Text is never a formula."""
    text = ILLEGAL_CHARACTERS_RE.sub("", plain_text(value))
    bare = _DIRECTION_MARKS.sub("", text)
    if not as_text and (quantity := _QUANTITY.fullmatch(bare)):
        digits, decimals, unit = quantity.groups("")
        shown = "#,##0" + ("." + "0" * len(decimals) if decimals else "")
        cell.value = float(digits.replace(",", "") + ("e-2" if unit == "%" else ""))
        cell.number_format = shown + (unit if unit in ("", "%") else f'"{unit}"')
    elif bare and bare != DASH:
        cell.value, cell.data_type = bare, "s"

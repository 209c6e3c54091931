"""The company that an import goes into, and the settings of a new one."""

import re
from datetime import UTC
from zoneinfo import ZoneInfo

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from maintenance.accounts.models import Company
from maintenance.accounts.models.companies import validate_time_zone
from maintenance.exchange.mapping import sample
from maintenance.exchange.options import Options
from maintenance.exchange.problems import ImportRefused, Problem
from maintenance.exchange.rows import Rows
from maintenance.exchange.sources import Sources
from maintenance.exchange.summary import Summary
from maintenance.localization.calendars import GREGORIAN, JALALI
from maintenance.localization.dates import split_moment
from maintenance.localization.text import ascii_digits
from maintenance.records.models import Fleet

_JALALI_YEAR = re.compile(r"(?<![0-9])1[34][0-9]{2}(?:[0-9]{4})?(?![0-9])")


def stated_zone(options: Options) -> ZoneInfo | None:
    if options.time_zone is None:
        return None
    try:
        validate_time_zone(options.time_zone)
    except ValidationError as error:
        raise ImportRefused(Problem(" ".join(error.messages), option="time_zone")) from None
    return ZoneInfo(options.time_zone)


def enter(named: Company | str, sources: Sources, options: Options, summary: Summary) -> Company:
    code = named if isinstance(named, str) else named.code
    company = Company.find(code)
    settings = _settings(sources, options)
    if company is None:
        stated = {name: value for name in ("time_zone", "calendar") if (value := getattr(options, name))}
        company = Company(code=code, name=code, calendar=JALALI if _has_jalali_dates(sources) else GREGORIAN)
        _save(company, settings | stated)
        summary.company_created = True
    elif any(getattr(company, name) != value for name, value in settings.items()):
        if isinstance(named, str) and not Fleet.unscoped.filter(company=company).exists():
            _save(company, settings)
        else:
            summary.notes.append(_("The company keeps its own settings, which differ from those in the files."))
    summary.company = company.code
    return company


def _settings(sources: Sources, options: Options) -> dict[str, object]:
    settings: dict[str, object] = {}
    for source in sources.of("company"):
        rows = Rows(source, options, UTC)
        if len(source.sheet.row_numbers) > 1:
            raise ImportRefused(Problem(_("This table takes one row."), source.sheet.source))
        if rows.problems:
            raise ImportRefused(*rows.problems)
        settings |= {name: value for name, values in rows.values.items() for value in values if value not in (None, "")}
    settings.pop("company", None)
    return settings


def _save(company: Company, settings: dict[str, object]) -> None:
    for name, value in settings.items():
        setattr(company, name, value)
    try:
        company.full_clean()
    except ValidationError as error:
        message = _("The company's %(field)s cannot be “%(value)s”. %(reason)s")
        problems = [
            Problem(message % {"field": name, "value": getattr(company, name, ""), "reason": " ".join(reasons)})
            for name, reasons in error.message_dict.items()
        ]
        raise ImportRefused(*problems) from None
    company.save()


def _has_jalali_dates(sources: Sources) -> bool:
    days = [
        split_moment(cell)[0]
        for source in sources.found
        for column in source.table.columns.values()
        if column.is_date and column.name in source.positions
        for cell in sample(source.cells(column.name))
        if isinstance(cell, str) and len(cell) > len("12-31")
    ]
    return 2 * sum(bool(_JALALI_YEAR.search(ascii_digits(day))) for day in days) > len(days)

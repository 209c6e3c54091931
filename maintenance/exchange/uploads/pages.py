"""The variables of an upload's pages."""

from itertools import islice

from django.core.paginator import Paginator
from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext as _

from maintenance.accounts.models import Change
from maintenance.exchange.models import Upload
from maintenance.exchange.tables import TABLES
from maintenance.exchange.uploads.findings import Counted, Findings, Obstacle
from maintenance.exchange.uploads.folder import LISTED, PROBLEMS, Folder
from maintenance.exchange.uploads.names import field_labels, table_label

_PROBLEMS_A_PAGE = 50
_MOST_NAMES = 40


def counts(summary: Counted) -> dict[str, object]:
    return {
        "tables": [
            {"name": table_label(name), **summary["tables"][name]} for name in TABLES if name in summary["tables"]
        ],
        "created": [
            {"name": table_label(name), "count": len(codes), "codes": codes[:_MOST_NAMES]}
            for name, codes in summary["created"].items()
            if codes
        ],
        "notes": summary["notes"],
        "said_in": summary.get("language", "en"),
    }


def problems(upload: Upload, findings: Findings, page_number: str | None) -> dict[str, object]:
    page = Paginator(range(findings.get("listed", findings.get("problems", 0))), _PROBLEMS_A_PAGE).get_page(page_number)
    sheets = findings.get("sheets", [])
    listed = Folder(upload).problems(LISTED if "listed" in findings else PROBLEMS)
    shown = islice(listed, max(page.start_index() - 1, 0), page.end_index())
    return {
        "problems": (problems := list(shown)),
        "may_be_a_shift_day": any(problem.option == "day_starts" for problem in problems),
        "page": page,
        "problems_in": findings.get("language", "en"),
        "several_sheets": len(sheets) > 1,
        "faulty_sheets": [{**sheet, "position": position} for position, sheet in enumerate(sheets) if sheet["faulty"]],
        "faulty_rows": sum(sheet["faulty"] for sheet in sheets),
    }


def obstacles(findings: Findings) -> list[Obstacle]:
    """What stops the whole import, apart from the questions that the form asks."""
    tables = {sheet["file"]: TABLES[sheet["table"]] for sheet in findings["sheets"]}
    columns = [column for layout in findings.get("layouts", []) for column in layout["columns"]]
    guessed = {column["field"] for column in columns if column["suggested"]}
    found: list[Obstacle] = []
    for each in findings["obstacles"]:
        if each["option"] == "columns" and each["file"] and each["column"]:
            names = {"field": field_labels(tables[each["file"]])[each["column"]]}
            if each["column"] in guessed:
                message = _("The column for “%(field)s” is only a guess. Look at it below, then press “Check again”.")
            else:
                message = _("Say which column holds “%(field)s”.")
            found.append(each | {"column": None, "message": message % names})
        elif each["option"] not in ("date_order", "decimal_mark"):
            found.append(each)
    return found


def later_edits(upload: Upload) -> QuerySet[Change]:
    """What has been done since to the records that the import added or changed."""
    ours = Change.objects.filter(batch=upload.batch)
    first = ours.order_by("pk").values_list("pk", flat=True).first()
    same_record = Change.unscoped.filter(
        table=OuterRef("table"), object_id=OuterRef("object_id"), pk__lt=OuterRef("pk")
    )
    later = Change.objects.filter(pk__gt=first or 0, action=Change.Action.CHANGED).exclude(batch=upload.batch)
    return later.filter(Exists(same_record.filter(batch=upload.batch)))

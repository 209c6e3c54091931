import re
from datetime import datetime
from typing import Any

from django.db import connection, transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from rest_framework.exceptions import NotFound, ValidationError
from rest_framework.pagination import Cursor, CursorPagination
from rest_framework.request import Request

from maintenance.config import patience


class Pages(CursorPagination):
    """In the order of creation, so a record added or renamed meanwhile is neither missed nor listed twice."""

    ordering = "id"
    page_size_query_param = "page_size"
    max_page_size = 1000

    def decode_cursor(self, request: Request) -> Cursor | None:
        damaged = ValidationError({"cursor": [_("Follow the “next” or “previous” link of a page unchanged.")]})
        try:
            cursor = super().decode_cursor(request)
        except NotFound:
            raise damaged from None
        if cursor and cursor.position is not None and not re.fullmatch(r"[0-9]{1,18}", str(cursor.position)):
            raise damaged
        return cursor

    def get_paginated_response_schema(self, schema: dict[str, Any]) -> dict[str, Any]:
        link = {"type": "string", "nullable": True}
        until = {"type": "string", "format": "date-time", "description": "Only with `changed_since`: the next one."}
        properties = {"next": link, "previous": link, "complete_until": until, "results": schema}
        return {"type": "object", "required": ["next", "previous", "results"], "properties": properties}


class NewestFirst(Pages):
    ordering = "-id"


def settled_until(since: datetime) -> datetime:
    """A time before which every change is committed, and so visible to a query that starts now.

    A record is stamped when it is written and appears when its transaction ends, which for an import is minutes later.
    While somebody writes to SQLite, no later time than the client's own `since` can be promised.
    """
    if connection.vendor == "sqlite":
        patience.wait_up_to(0)
        try:
            with transaction.atomic():  # Takes the one write lock, which shows that nobody is writing.
                return timezone.now()
        except patience.Busy:
            return min(since, timezone.now())
    now = timezone.now()
    with connection.cursor() as cursor:
        cursor.execute(
            "SELECT clock_timestamp() - min(xact_start) FROM pg_stat_activity"
            " WHERE datname = current_database() AND backend_type = 'client backend'"
        )
        return now - cursor.fetchone()[0]

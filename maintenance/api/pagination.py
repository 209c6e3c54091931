import re

from django.utils.translation import gettext as _
from rest_framework.exceptions import NotFound, ValidationError
from rest_framework.pagination import Cursor, CursorPagination
from rest_framework.request import Request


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

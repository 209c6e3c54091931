from rest_framework.pagination import CursorPagination


class Pages(CursorPagination):
    """In the order of creation, so a record added or renamed meanwhile is neither missed nor listed twice."""

    ordering = "id"
    page_size_query_param = "page_size"
    max_page_size = 1000

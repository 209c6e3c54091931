import json

from django.db import models


class VerbatimJSONField(models.JSONField):
    """JSON stored as text. PostgreSQL's jsonb would sort the keys, whose order is the order of rows on a page."""

    def db_type(self, connection: object) -> str:
        return "text"

    def get_db_prep_value(self, value: object, connection: object, prepared: bool = False) -> str:
        return json.dumps(value, allow_nan=False)

"""The API's settings. The settings module imports this, so it imports nothing of Django's."""

from typing import Any

REST_FRAMEWORK: dict[str, Any] = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["maintenance.api.authentication.KeyAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["maintenance.api.authentication.HasKey"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["maintenance.api.limits.LimitedJsonParser"],
    "DEFAULT_THROTTLE_CLASSES": ["maintenance.api.limits.KeyThrottle"],
    "DEFAULT_SCHEMA_CLASS": "maintenance.api.openapi.Schema",
    "DEFAULT_PAGINATION_CLASS": "maintenance.api.pagination.Pages",
    "PAGE_SIZE": 100,
    "UNAUTHENTICATED_USER": None,
}

SPECTACULAR_SETTINGS: dict[str, Any] = {
    "TITLE": "Fleetcare API",
    "VERSION": "1",
    "DESCRIPTION": (
        "KPIs, reports and records of your company's fleets. An owner issues keys in the admin. To try a route, press "
        "Authorize and write `Api-Key`, a space, and the key. An unknown value is `null`."
    ),
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": ["maintenance.api.openapi.finish"],
    "TAGS": [
        {"name": "kpis", "description": "From the records as they are now"},
        {"name": "reports", "description": "From the last refit"},
    ],
}

"""Settings of Django REST framework. The settings module imports this, so it imports nothing of Django's."""

from typing import Any

REST_FRAMEWORK: dict[str, Any] = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["maintenance.api.authentication.KeyAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["maintenance.api.authentication.HasKey"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_PARSER_CLASSES": ["rest_framework.parsers.JSONParser"],
    "DEFAULT_PAGINATION_CLASS": "maintenance.api.pagination.Pages",
    "PAGE_SIZE": 100,
    "UNAUTHENTICATED_USER": None,
}

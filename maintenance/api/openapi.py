"""What the OpenAPI schema says of every route: the key, and the refusals."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema

from maintenance.api import result_schemas  # noqa: F401  Importing it registers its extension.

_ERROR = {
    "type": "object",
    "description": "Either `detail`, or a list of messages under the name of each field or parameter at fault.",
    "properties": {"detail": {}},
    "additionalProperties": True,
    "example": {"returned_at": ["The return is before the stop."]},
}
_ALWAYS = {
    400: "A field or parameter is refused.",
    401: "No key, or one that is unknown, revoked or expired.",
    404: "It does not exist, or the key may not see it.",
    429: "Too many requests. Retry-After gives the seconds to wait.",
}
_WRITE = {403: "The key may not write this."}
_BODY = _WRITE | {413: "The body is too large.", 415: "The body is not JSON."}
_STALE = {409: "The version is stale, or other records depend on this one.", 412: "If-Match is stale."}
_BY_METHOD = {
    "POST": _BODY | {422: "The Idempotency-Key was used for another request."},
    "PUT": _BODY | _STALE,
    "PATCH": _BODY | _STALE,
    "DELETE": _WRITE | _STALE,
}


class KeyScheme(OpenApiAuthenticationExtension):
    target_class = "maintenance.api.authentication.KeyAuthentication"
    name = "ApiKey"

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, Any]:
        description = "Write `Api-Key`, a space, and the key."
        return {"type": "apiKey", "in": "header", "name": "Authorization", "description": description}


class Schema(AutoSchema):
    def get_operation(self, *args: Any, **kwargs: Any) -> Any:
        if operation := super().get_operation(*args, **kwargs):
            content = {"application/json": {"schema": {"$ref": "#/components/schemas/Error"}}}
            for status, meaning in sorted((_ALWAYS | _BY_METHOD.get(self.method, {})).items()):
                operation["responses"].setdefault(str(status), {"description": meaning, "content": content})
        return operation


def finish(result: dict[str, Any], **_context: Any) -> dict[str, Any]:
    """Adds the shape of errors, and the version that an update sends back: in an answer it is read-only."""
    schemas = result["components"]["schemas"]
    for name, schema in schemas.items():
        if name.endswith("Request") and "version" in schemas.get(name[:-7].removeprefix("Patched"), {}).get(
            "properties", {}
        ):
            schema["properties"]["version"] = {"type": "integer", "description": "For an update: as you read it."}
    schemas["Error"] = _ERROR
    return result

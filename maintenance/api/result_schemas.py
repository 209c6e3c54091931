"""Describes results to OpenAPI 3.0, which knows no null type, no constants and no tuples."""

from typing import Any, cast

from drf_spectacular.extensions import OpenApiSerializerExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.plumbing import ComponentIdentity, ResolvedComponent
from drf_spectacular.utils import PolymorphicProxySerializer
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from maintenance.refits.types import Result


class _OpenApi(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: object) -> bool:
        return False

    def default_schema(self, schema: core_schema.WithDefaultSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def nullable_schema(self, schema: core_schema.NullableSchema) -> JsonSchemaValue:
        inner = self.generate_inner(schema["schema"])
        if "enum" in inner:
            inner |= {"enum": [*inner["enum"], None]}
        return ({"allOf": [inner]} if "$ref" in inner else inner) | {"nullable": True}

    def literal_schema(self, schema: core_schema.LiteralSchema) -> JsonSchemaValue:
        described = super().literal_schema(schema)
        described.pop("const", None)
        return described | {"enum": schema["expected"]}

    def tuple_schema(self, schema: core_schema.TupleSchema) -> JsonSchemaValue:
        """The items of a result's tuple are all of one type."""
        described = super().tuple_schema(schema)
        return {"items": described.pop("prefixItems", [{}])[0]} | described


def schema_of(kind: type[Result]) -> JsonSchemaValue:
    """With the types that it holds under `$defs`."""
    return kind.model_json_schema(
        mode="serialization", ref_template="#/components/schemas/{model}", schema_generator=_OpenApi
    )


def one_of(name: str, *kinds: type[Result]) -> PolymorphicProxySerializer:
    """For a route that answers with one of these."""
    return PolymorphicProxySerializer(name, cast(Any, kinds), None, many=False)


class ResultExtension(OpenApiSerializerExtension):
    """Lets a route name a result wherever it could name a serializer."""

    target_class = Result
    match_subclasses = True
    priority = 1

    def get_name(self, auto_schema: AutoSchema, direction: str) -> str:
        return self.target.__name__

    def get_identity(self, auto_schema: AutoSchema, direction: str) -> ComponentIdentity:
        return ComponentIdentity(self.get_name(auto_schema, direction))

    def map_serializer(self, auto_schema: AutoSchema, direction: str) -> JsonSchemaValue:
        schema = schema_of(self.target)
        for name, inner in schema.pop("$defs", {}).items():
            component = ResolvedComponent(name, ResolvedComponent.SCHEMA, inner, ComponentIdentity(name))
            auto_schema.registry.register_on_missing(component)
        return schema

from contextlib import ExitStack
from datetime import UTC, datetime
from typing import Any, cast

from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponseBase
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext as _
from rest_framework.exceptions import NotFound, ValidationError
from rest_framework.generics import GenericAPIView
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer

from maintenance.accounts.models import ApiKey, acting_as
from maintenance.accounts.scoping import scope
from maintenance.api.pagination import settled_until
from maintenance.localization.text import fold
from maintenance.records.models import Fleet


class KeyView(GenericAPIView[Any]):
    """The base of every route. Once the key is accepted, the rest of the request runs in its company."""

    # False where a POST only asks a question, so that a read-only key may send it.
    writes = True
    # The schema describes every route; the framework's own answer to OPTIONS would be a second description.
    metadata_class = None

    def dispatch(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponseBase:
        with ExitStack() as self._contexts:
            response = super().dispatch(request, *args, **kwargs)
            # Django would render it later, outside the scope.
            if hasattr(response, "render"):
                response.render()
        add_never_cache_headers(response)
        return response

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        self._contexts.enter_context(scope(self.key.company))
        self._contexts.enter_context(acting_as(f"API {self.key.prefix} ({self.key.name})"))

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        try:
            return super().perform_content_negotiation(request, force)
        except Http404:
            formats = ", ".join(str(renderer.format) for renderer in self.get_renderers())
            raise ValidationError({"format": [_("Choose from: %(names)s.") % {"names": formats}]}) from None

    def handle_exception(self, exc: Exception) -> Response:
        """Errors are JSON, whatever format was asked for."""
        self.request.accepted_renderer, self.request.accepted_media_type = JSONRenderer(), "application/json"
        return super().handle_exception(exc)

    @property
    def key(self) -> ApiKey:
        return cast(ApiKey, self.request.auth)

    def fleets(self) -> QuerySet[Fleet]:
        """The fleets that the key may see."""
        return Fleet.objects.all() if self.key.all_fleets else self.key.fleets.all()

    def fleet(self, code: str, *, whole_workshop: bool = False) -> Fleet:
        """`whole_workshop` is for figures that its workshop's other fleets go into: the key must see them too."""
        # PostgreSQL refuses to compare with a NUL.
        fleets = self.fleets().none() if "\0" in code else self.fleets()
        found = fleets.select_related("company", "workshop").filter(key=fold(code)).first()
        if found is None:
            raise NotFound(_("This key has no fleet with that code."))
        if whole_workshop and not self.sees_whole_workshop(found):
            raise NotFound(_("These figures cover a shared workshop, and need a key for all its fleets."))
        return found

    def sees_whole_workshop(self, fleet: Fleet) -> bool:
        if self.key.all_fleets or fleet.workshop_id is None:
            return True
        return not Fleet.objects.filter(workshop_id=fleet.workshop_id).exclude(pk__in=self.fleets()).exists()

    def query(self, parameters: type[Serializer[Any]]) -> dict[str, Any]:
        """The checked query string. A mistyped name is refused, since ignoring it would answer another question."""
        given = parameters(data=self.request.query_params)
        known = [*given.fields, *([] if "format" in given.fields else ["format"])]
        if unknown := [name for name in self.request.query_params if name not in known]:
            message = _("There is no such parameter. Choose from: %(names)s.") % {"names": ", ".join(known)}
            raise ValidationError({name: [message] for name in unknown})
        given.is_valid(raise_exception=True)
        return dict(given.validated_data)

    def page(self, rows: QuerySet[Any], serializer: type[Serializer[Any]], since: datetime | None = None) -> Response:
        """`since` is the request's `changed_since`."""
        settled = since and settled_until(since).astimezone(UTC).isoformat().replace("+00:00", "Z")
        until = {"complete_until": settled} if settled else {}
        response = self.get_paginated_response(serializer(self.paginate_queryset(rows), many=True).data)
        response.data |= until
        return response

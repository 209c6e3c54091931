from contextlib import ExitStack
from typing import Any, cast

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponseBase
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext as _
from rest_framework.exceptions import NotFound
from rest_framework.generics import GenericAPIView
from rest_framework.request import Request

from maintenance.accounts.models import ApiKey, acting_as
from maintenance.accounts.scoping import scope
from maintenance.localization.text import fold
from maintenance.records.models import Fleet


class KeyView(GenericAPIView[Any]):
    """The base of every route. Once the key is accepted, the rest of the request runs in its company."""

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

    @property
    def key(self) -> ApiKey:
        return cast(ApiKey, self.request.auth)

    def fleets(self) -> QuerySet[Fleet]:
        """The fleets that the key may see."""
        return Fleet.objects.all() if self.key.all_fleets else self.key.fleets.all()

    def fleet(self, code: str) -> Fleet:
        # PostgreSQL refuses to compare with a NUL.
        found = None if "\0" in code else self.fleets().select_related("company").filter(key=fold(code)).first()
        if found is None:
            raise NotFound(_("This key has no fleet with that code."))
        return found

"""The schema and the page that shows it. They hold nothing of any company's, and need no key."""

from functools import cache

from django.http import HttpRequest, HttpResponse, HttpResponsePermanentRedirect, JsonResponse
from django.shortcuts import render
from django.urls import path, reverse
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_safe
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer


@cache
def _schema() -> bytes:
    with translation.override("en"):
        return OpenApiJsonRenderer().render(SchemaGenerator().get_schema(public=True), renderer_context={})


@require_safe
def schema(request: HttpRequest) -> HttpResponse:
    return HttpResponse(_schema(), content_type="application/json")


@require_safe
def docs(request: HttpRequest) -> HttpResponse:
    return render(request, "api/docs.html")


@csrf_exempt
def unknown(request: HttpRequest) -> HttpResponse:
    """A program gets JSON for a wrong address too, and no redirect that would turn its POST into a GET."""
    if request.method == "GET" and not request.path.endswith("/"):
        return HttpResponsePermanentRedirect(request.get_full_path(force_append_slash=True))
    message = _("There is no such route. Every route ends with a slash; %(page)s lists them.")
    return JsonResponse({"detail": message % {"page": reverse("api:docs")}}, status=404)


urlpatterns = [path("schema/", schema, name="schema"), path("docs/", docs, name="docs")]

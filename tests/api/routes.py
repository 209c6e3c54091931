"""Every route of the site, found from the URL configuration, with what the walk over them must be told."""

import re
from dataclasses import dataclass
from urllib.parse import quote

from django.apps import apps
from django.contrib import admin
from django.contrib.contenttypes.models import ContentType
from django.urls import get_resolver

from maintenance.accounts.roles import PERMISSIONS
from maintenance.records.models import Event, Fleet, Machine, Workshop

ROLES = ("viewer", "clerk", "manager", "owner")
# Open to strangers.
PUBLIC = {
    "health",
    "admin:login",
    "accounts:language",
    "accounts:setup",
    "accounts:new_password",
    "api:schema",
    "api:docs",
    "api:unknown",
    # Pages that hold nothing of a company's, and what answers them by a login or a label's secret.
    *(f"field:{name}" for name in ("page", "contact", "entries", "manifest", "worker", "driver", "label", "reports")),
}
# The lowest role that may open a page, by the route's name or namespace. Others are open to viewers.
LEAST_ROLE = {
    "exchange": "clerk",
    "reports:table": "clerk",
    "shop:move": "clerk",
    "shop:job": "clerk",
    "shop:breakdown": "clerk",
    "shop:meters": "clerk",
    **{f"shop:{move}_report": "clerk" for move in ("take", "add", "dismiss", "recall")},
    "shop:add_photo": "clerk",
    "shop:delete_photo": "clerk",
    "shop:replace_label": "manager",
    "shop:weather": "clerk",
    "reports:refit": "manager",
    "reports:forecast:plan": "manager",
    "exchange:undo": "manager",  # Of someone else's import.
}
# A viewer may set these for themselves.
PERSONAL = {"briefing:digest"}
# With no query string, or for a record with nothing to show, these give even an owner no page.
NO_PAGE = {
    "admin:autocomplete",
    "admin:view_on_site",
    "admin:",
    "admin:refits_refit_add",
    "exchange:faulty_rows",
    "reports:table",
}
# Parameters that name nothing of a company's.
_WORDS = {
    "app_label": "records",
    "url": "nothing/",
    "token": "wrong",
    "uidb64": "wrong",
    "table": "machine",
    "language": "en",
    "position": 0,
    "section": "kpis",
}
# The model behind a `pk`, an `id` or a `code` that is not a fleet's, by the route's name or namespace.
_MODELS = {
    "exchange": "exchange.Upload",
    "reports:table": "exchange.Upload",
    "shop:work_order": "records.Event",
    "shop:job": "records.Event",
    "shop:add_photo": "records.Event",
    **{f"shop:{name}": "shop.Photo" for name in ("photo", "thumbnail", "delete_photo")},
    **{f"shop:{move}_report": "shop.DriverReport" for move in ("take", "add", "dismiss", "recall")},
    "api:fleet-refit": "refits.Refit",
    "api:workshop-capacity": "records.Workshop",
    "reports:capacity:workshop": "records.Workshop",
}
_PARAMETER = re.compile(r"\(\?P<(\w+)>[^)]*\)|<(?:\w+:)?(\w+)>")
_ADMIN_ACTIONS = {"changelist": "view", "change": "view", "history": "view", "add": "add", "delete": "delete"}


@dataclass(frozen=True)
class Route:
    name: str
    pattern: str
    view: object

    @property
    def parameters(self):
        return ["".join(names) for names in _PARAMETER.findall(self.pattern)]

    @property
    def names_a_record(self):
        return bool(set(self.parameters) - set(_WORDS))

    @property
    def model(self):
        if found := re.match(r"admin/(\w+)/(\w+)/", self.pattern):
            for model in admin.site._registry:
                if (model._meta.app_label, model._meta.model_name) == found.groups():
                    return model
        if model := getattr(getattr(self.view, "view_class", None), "model", None):
            return model
        label = self._listed(_MODELS)
        return apps.get_model(label) if label else Event if self.name == "admin:view_on_site" else None

    @property
    def least_role(self):
        """None if no role may."""
        if (
            self.name.startswith("admin:")
            and (action := _ADMIN_ACTIONS.get(self.name.rpartition("_")[2]))
            and self.model
        ):
            permission = f"{self.model._meta.app_label}.{action}_{self.model._meta.model_name}"
            return next((role for role in ROLES if permission in PERMISSIONS[role]), None)
        return self._listed(LEAST_ROLE) or "viewer"

    def address(self, company):
        """With the company's own records in the path."""

        def first(model):
            assert model, f"Add {self.name} to _MODELS in {__file__}"
            rows = model._base_manager.filter(**{"pk" if isinstance(company, model) else "company": company.pk})
            return rows.order_by("pk")[0]

        def value(match):
            name = match[1] or match[2]
            if name == "code" and self.model is Workshop:
                return quote(first(Workshop).code)
            if name in ("code", "fleet", "machine"):
                return quote(first(Machine if name == "machine" else Fleet).code)
            if name in ("pk", "id", "object_id"):
                return str(first(self.model).pk)
            if name == "content_type_id":
                return str(ContentType.objects.get_for_model(self.model).pk)
            assert name in _WORDS, f"Give the parameter {name} of {self.name} a value in {__file__}"
            return str(_WORDS[name])

        return "/" + _PARAMETER.sub(value, self.pattern).replace("^", "").replace("$", "")

    def _listed(self, table):
        return table.get(self.name) or table.get(self.name.rpartition(":")[0])


def every_route(patterns=None, prefix="", namespace=""):
    for each in get_resolver().url_patterns if patterns is None else patterns:
        if hasattr(each, "url_patterns"):
            inner = f"{namespace}{each.namespace}:" if each.namespace else namespace
            yield from every_route(each.url_patterns, prefix + str(each.pattern), inner)
        else:
            yield Route(namespace + (each.name or ""), prefix + str(each.pattern), each.callback)

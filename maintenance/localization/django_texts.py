"""Texts on our pages that Django's own Persian catalogue lacks or words badly. Marking them puts them in ours."""

from django.utils.translation import gettext_lazy, ngettext_lazy

TEXTS = (
    gettext_lazy("Home"),
    gettext_lazy("Breadcrumbs"),
    gettext_lazy("Model name"),
    gettext_lazy("Select this object for an action - {}"),
    ngettext_lazy("Please correct the error below.", "Please correct the errors below."),
    ngettext_lazy(
        "This password is too short. It must contain at least %d character.",
        "This password is too short. It must contain at least %d characters.",
    ),
)

from typing import Any

from django import forms
from django.contrib.auth.forms import BaseUserCreationForm
from django.utils.translation import gettext_lazy as _

from maintenance.accounts.models import Company, User
from maintenance.accounts.models.companies import time_zones


class CompanyForm(forms.ModelForm):
    time_zone = forms.ChoiceField(
        label=_("Time zone"), initial="UTC", choices=lambda: [(name, name) for name in time_zones()]
    )

    class Meta:
        model = Company
        fields = ["name", "code", "time_zone", "calendar", "currency"]
        help_texts = {"code": _("A short name without spaces, used by commands and links.")}


class OwnerForm(BaseUserCreationForm):
    class Meta:
        model = User
        fields = ["username"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["password1"].help_text = _("At least 8 characters, and hard to guess.")

    def clean_username(self) -> str:
        return User.normalize_username(self.cleaned_data["username"])

"""A forgotten password, with no mail server: whoever runs Fleetcare prints a link, and the user chooses a new one."""

from django.contrib.auth.forms import SetPasswordForm
from django.contrib.auth.tokens import default_token_generator
from django.contrib.auth.views import PasswordResetConfirmView
from django.db import transaction
from django.http import HttpResponse
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from maintenance.accounts import lockout
from maintenance.accounts.locks import lock_company
from maintenance.accounts.models import Membership, User, acting_as
from maintenance.accounts.scoping import scope


def reset_link(user: User) -> str:
    """A path that works until the password changes, the user logs in or PASSWORD_RESET_TIMEOUT has passed."""
    who = urlsafe_base64_encode(str(user.pk).encode())
    return reverse("accounts:new_password", args=[who, default_token_generator.make_token(user)])


class NewPassword(PasswordResetConfirmView):
    template_name = "accounts/new_password.html"
    post_reset_login = True
    post_reset_login_backend = "django.contrib.auth.backends.ModelBackend"
    success_url = "/"

    @transaction.atomic
    def form_valid(self, form: "SetPasswordForm[User]") -> HttpResponse:
        user = form.user
        for membership in Membership.unscoped.filter(user=user).select_related("company"):
            with scope(membership.company), acting_as(user.username, user_id=user.pk):
                lock_company()
                membership.change({"password": None}, {"password": "set"}).save()
        lockout.unlock(user)
        return super().form_valid(form)

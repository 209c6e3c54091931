"""What django-axes asks of us. Wrong passwords lock one username at one address, so nobody can lock out another."""

from ipaddress import ip_address

from axes.utils import reset
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from maintenance.accounts.models import User


def username(request: HttpRequest, credentials: dict[str, str] | None = None) -> str:
    """As the login reads it. Otherwise each other spelling of a name would get its own attempts."""
    typed = (credentials or {}).get("username") or request.POST.get("username") or ""
    return str(User.normalize_username(typed)).replace("\0", "")


def address(request: HttpRequest) -> str | None:
    """The web server has put the visitor's address here if the trusted proxy gave it. No header is believed."""
    try:
        return str(ip_address(request.META.get("REMOTE_ADDR", "").partition("%")[0]))
    except ValueError:
        return None


def refusal(request: HttpRequest, *_details: object) -> HttpResponse:
    seconds = int(settings.AXES_COOLOFF_TIME.total_seconds())
    response = render(request, "accounts/locked_out.html", {"minutes": seconds // 60}, status=429)
    response["Retry-After"] = seconds
    return response


def unlock(user: User) -> None:
    reset(username=user.username)

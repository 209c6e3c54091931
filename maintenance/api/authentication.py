from typing import TYPE_CHECKING

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.permissions import SAFE_METHODS, BasePermission
from rest_framework.request import Request

from maintenance.accounts.models import ApiKey

if TYPE_CHECKING:
    from rest_framework.views import APIView

SCHEME = "Api-Key"


class KeyAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[None, ApiKey]:
        words = request.headers.get("Authorization", "").split()
        if len(words) != 2 or words[0].lower() != SCHEME.lower():
            raise AuthenticationFailed(_("Send a key in the header “Authorization: Api-Key KEY”."))
        key = ApiKey.find(words[1])
        if key is None:
            raise AuthenticationFailed(_("This key is unknown, revoked or expired."))
        return None, key

    def authenticate_header(self, request: Request) -> str:
        return SCHEME


class HasKey(BasePermission):
    message = gettext_lazy("This key may only read.")

    def has_permission(self, request: Request, view: "APIView") -> bool:
        reads = request.method in SAFE_METHODS or not getattr(view, "writes", True)
        return isinstance(request.auth, ApiKey) and (reads or request.auth.can_write)

from typing import Any, ClassVar

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from maintenance.accounts.models.audit import Audited
from maintenance.accounts.models.companies import Scoped
from maintenance.accounts.roles import PERMISSIONS, Role
from maintenance.localization.text import fold


class UserManager(BaseUserManager["User"]):
    def get_by_natural_key(self, username: str | None) -> "User":
        return self.get(username=User.normalize_username(username or ""))

    def create_user(self, username: str, password: str | None = None, **fields: Any) -> "User":
        user = self.model(username=User.normalize_username(username), **fields)
        user.set_password(password)
        user.save()
        return user


class User(AbstractBaseUser):
    """A person. What they may do comes from their role in the company they are working in; nobody stands above that."""

    username = models.CharField(_("username"), max_length=150, unique=True, validators=[UnicodeUsernameValidator()])
    name = models.CharField(_("name"), max_length=200, blank=True)
    email = models.EmailField(_("email"), blank=True)
    language = models.CharField(_("language"), max_length=5, blank=True, choices=settings.LANGUAGES)
    is_active = models.BooleanField(default=True, editable=False)

    # Set for the length of a request.
    role: str | None = None

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "username"
    is_staff = True
    is_superuser = False

    class Meta:
        verbose_name = _("user")
        verbose_name_plural = _("users")

    def __str__(self) -> str:
        return self.name or self.username

    @classmethod
    def normalize_username(cls, username: Any) -> Any:
        """Phones capitalise the first letter, and keyboards differ in their digits and their yeh."""
        return fold(username)

    def get_short_name(self) -> str:
        return str(self)

    def _permissions(self) -> frozenset[str]:
        return PERMISSIONS[self.role] if self.role and self.is_active else frozenset()

    def has_perm(self, perm: str, obj: object = None) -> bool:
        return perm in self._permissions()

    def has_perms(self, perms: list[str], obj: object = None) -> bool:
        return self._permissions().issuperset(perms)

    def has_module_perms(self, app_label: str) -> bool:
        return any(perm.startswith(f"{app_label}.") for perm in self._permissions())


class Membership(Scoped, Audited):
    user = models.ForeignKey(User, models.CASCADE, related_name="+", verbose_name=_("user"))
    role = models.CharField(_("role"), max_length=10, choices=Role, default=Role.CLERK)

    class Meta:
        ordering = ["user__username"]
        verbose_name = _("user")
        verbose_name_plural = _("users")
        constraints = [models.UniqueConstraint(fields=["company", "user"], name="one_role_in_a_company")]

    def __str__(self) -> str:
        return self.user.username

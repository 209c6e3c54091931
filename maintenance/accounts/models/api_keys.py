from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from rest_framework_api_key.crypto import KeyGenerator, split

from maintenance.accounts.models.audit import Audited
from maintenance.accounts.models.companies import Scoped


class ApiKey(Scoped, Audited):
    """Only a hash of the key is kept.

    The library makes and checks keys. Its own model is not used: that has no company, and its primary key, which
    admin addresses show, holds the hash.
    """

    name = models.CharField(_("name"), max_length=100, help_text=_("Who or what uses it."))
    prefix = models.CharField(_("starts with"), max_length=8, unique=True, editable=False)
    hashed_key = models.CharField(max_length=150, editable=False)
    created_at = models.DateTimeField(_("created"), default=timezone.now, editable=False)
    expires_at = models.DateTimeField(_("expires"), null=True, blank=True)
    revoked = models.BooleanField(_("revoked"), default=False)
    can_write = models.BooleanField(_("may write records"), default=False)
    # A flag of its own, so that deleting a key's last fleet does not open every fleet to it.
    all_fleets = models.BooleanField(_("all fleets"), default=True)
    fleets = models.ManyToManyField("records.Fleet", blank=True, related_name="+", verbose_name=_("fleets"))

    class Meta:
        ordering = ["-id"]
        verbose_name = _("API key")
        verbose_name_plural = _("API keys")

    def __str__(self) -> str:
        return self.name

    def issue(self) -> str:
        """Save a new key, and return its text for the only time."""
        key, self.prefix, self.hashed_key = KeyGenerator().generate()
        self.save()
        return key

    @classmethod
    def find(cls, key: str) -> "ApiKey | None":
        """The usable key with this text, in whichever company."""
        if not (key.isascii() and key.isprintable()):
            return None
        found = cls.unscoped.select_related("company").filter(prefix=split(key)[0], revoked=False).first()
        if found is None or (found.expires_at is not None and found.expires_at <= timezone.now()):
            return None
        return found if KeyGenerator().verify(key, found.hashed_key) else None

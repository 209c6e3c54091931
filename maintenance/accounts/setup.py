"""Links that make a first owner. Each is signed with the installation's key, and dies once there is an owner."""

from datetime import timedelta

from django.core import signing
from django.db.models import QuerySet
from django.urls import reverse

from maintenance.accounts.models import Company, Membership
from maintenance.accounts.roles import Role

_SALT = "first owner"
_LIFETIME = timedelta(days=7)


class SpentLink(Exception):
    pass


def _ownerless() -> QuerySet[Company]:
    return Company.objects.exclude(pk__in=Membership.unscoped.filter(role=Role.OWNER).values("company_id"))


def first_owner_links() -> list[str]:
    """A path for each company that has no owner, such as one that an import made, or one for an empty installation."""
    targets = list(_ownerless().values_list("pk", flat=True)) if Company.objects.exists() else [0]
    return [reverse("accounts:setup", args=[signing.dumps(target, salt=_SALT)]) for target in targets]


def company_for(token: str) -> Company | None:
    """The company to own, locked, or None when the link founds the first one. Call it in a transaction."""
    try:
        target = signing.loads(token, salt=_SALT, max_age=_LIFETIME)
    except signing.BadSignature as error:
        raise SpentLink from error
    if not target:
        if Membership.unscoped.filter(role=Role.OWNER).exists():
            raise SpentLink
        # An import may have made a company since the link was printed.
        return Company.objects.select_for_update(no_key=True).order_by("pk").first()
    company = Company.objects.select_for_update(no_key=True).filter(pk=target).first()
    if company is None or not _ownerless().filter(pk=target).exists():
        raise SpentLink
    return company

"""Who belongs to which company."""

from maintenance.accounts.models import Change, Company, Membership, User
from maintenance.accounts.roles import Role
from maintenance.accounts.scoping import scope


def add_member(company: Company, user: User, role: str) -> Membership:
    """Give the user this role, in place of any that they had there."""
    with scope(company):
        membership = Membership.objects.filter(user=user).first() or Membership(user=user)
        membership.role = role
        membership.save()
    return membership


def is_last_owner(membership: Membership) -> bool:
    return list(Membership.objects.filter(role=Role.OWNER).values_list("pk", flat=True)) == [membership.pk]


def may_manage(owner: User, person: User) -> bool:
    """Only if the person works in none but the owner's companies: their password opens all of them.

    Someone who has left every company can be taken back only by an owner of one that they were in.
    """
    owned = set(Membership.unscoped.filter(user=owner, role=Role.OWNER).values_list("company_id", flat=True))
    works_in = set(Membership.unscoped.filter(user=person).values_list("company_id", flat=True))
    if works_in:
        return works_in <= owned
    left = Change.unscoped.filter(table=Membership._meta.label_lower, action=Change.Action.DELETED)
    return left.filter(company_id__in=owned, before__user_id=person.pk).exists()

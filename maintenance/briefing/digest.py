"""The weekly mail: the home page's lists, to each manager and owner who has an address."""

import logging
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from smtplib import SMTPRecipientsRefused

from django.conf import settings
from django.core.mail import send_mail
from django.template.loader import render_to_string
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from maintenance.accounts.models import Company, Membership, User
from maintenance.accounts.roles import Role
from maintenance.accounts.scoping import scope
from maintenance.briefing.actions import topics
from maintenance.briefing.items import all_fleets, with_reports
from maintenance.briefing.models import Subscription
from maintenance.briefing.weaknesses import weaknesses
from maintenance.localization.calendars import first_weekday

ROLES = (Role.OWNER, Role.MANAGER)
_WEEK_STARTS_AT = timedelta(hours=6)

logger = logging.getLogger(__name__)


def send_due(most: int) -> int:
    """Sends up to `most` of this week's mails that have not gone yet. Any number of schedulers may call it at once."""
    sent = 0
    for company, user, week in _due(timezone.now()) if settings.EMAIL_CONFIGURED else ():
        with scope(company):
            sent += _send_once(company, user, week)
        if sent == most:
            break
    return sent


def _due(now: datetime) -> Iterator[tuple[Company, User, date]]:
    known = {(each.company_id, each.user_id): each for each in Subscription.unscoped.all()}
    members = Membership.unscoped.filter(role__in=ROLES, user__is_active=True).exclude(user__email="")
    for member in members.select_related("company", "user"):
        day = (now.astimezone(member.company.zone) - _WEEK_STARTS_AT).date()
        week = day - timedelta(days=(day.weekday() - first_weekday(member.company.calendar)) % 7)
        subscription = known.get((member.company_id, member.user_id), Subscription())
        if subscription.wanted and (subscription.sent_for_week or date.min) < week:
            yield member.company, member.user, week


def _send_once(company: Company, user: User, week: date) -> bool:
    subscription, _created = Subscription.objects.get_or_create(user=user)
    row = Subscription.objects.filter(pk=subscription.pk)
    if not row.exclude(sent_for_week=week).update(sent_for_week=week):
        return False
    try:
        return _send(company, user)
    except SMTPRecipientsRefused:
        logger.warning("The mail server refused the address of %s", user.username)
        return False
    except OSError:  # The mail server is down, or has refused for now: the mail is due again.
        row.update(sent_for_week=subscription.sent_for_week)
        raise


def _send(company: Company, user: User) -> bool:
    fleets = with_reports(list(all_fleets()))
    if not any(each.report for each in fleets):
        return False
    with translation.override(user.language or settings.LANGUAGE_CODE):
        context = {"company": company, "topics": topics(fleets), "weaknesses": weaknesses(fleets)}
        context |= {"site": settings.PUBLIC_URL}
        subject = " ".join((_("This week at %(company)s") % {"company": company}).split())
        text, html = (render_to_string(f"briefing/digest.{kind}", context) for kind in ("txt", "html"))
    return bool(send_mail(subject, text, None, [user.email], html_message=html))

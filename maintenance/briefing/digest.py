"""The weekly mail: the home page's lists, to each manager and owner who has an address."""

import logging
import math
import time
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from smtplib import SMTPDataError, SMTPRecipientsRefused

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
_AGAIN_AFTER_SECONDS = 15 * 60

_put_off_at: dict[tuple[int, int], float] = {}  # By company and user.
logger = logging.getLogger(__name__)


def send_due(most: int) -> int:
    """Tries up to `most` of this week's mails that have not gone yet, and returns how many went.

    Any number of schedulers may call it at once. A mail that was put off goes to the end of the line.
    """
    due = list(_due(timezone.now())) if settings.EMAIL_CONFIGURED else []
    due.sort(key=lambda mail: _put_off_at.get((mail[0].pk, mail[1].pk), -math.inf))
    outcomes = []
    for company, user, week in due:
        if time.monotonic() - _put_off_at.get((company.pk, user.pk), -math.inf) >= _AGAIN_AFTER_SECONDS:
            with scope(company):
                outcomes.append(_send_once(company, user, week))
        if len(outcomes) - outcomes.count(None) == most:
            break
    return outcomes.count(True)


def _due(now: datetime) -> Iterator[tuple[Company, User, date]]:
    known = {(each.company_id, each.user_id): each for each in Subscription.unscoped.all()}
    members = Membership.unscoped.filter(role__in=ROLES, user__is_active=True).exclude(user__email="")
    for member in members.select_related("company", "user"):
        day = (now.astimezone(member.company.zone) - _WEEK_STARTS_AT).date()
        week = day - timedelta(days=(day.weekday() - first_weekday(member.company.calendar)) % 7)
        subscription = known.get((member.company_id, member.user_id), Subscription())
        if subscription.wanted and (subscription.sent_for_week or date.min) < week:
            yield member.company, member.user, week


def _send_once(company: Company, user: User, week: date) -> bool | None:
    """Whether the mail server took it, or None if it was not asked."""
    subscription, _created = Subscription.objects.get_or_create(user=user)
    row = Subscription.objects.filter(pk=subscription.pk)
    if not row.exclude(sent_for_week=week).update(sent_for_week=week):
        return None
    try:
        return _send(company, user) or None
    except Exception as error:
        code = _refusal_code(error)
        if code >= 500:
            logger.warning("The mail to %s was refused for good: %s", user.username, error)
            return False
        row.update(sent_for_week=subscription.sent_for_week)
        if isinstance(error, OSError) and not code:
            raise  # The server is down, or refuses the sender or the login. No other mail would go either.
        logger.warning("The mail to %s could not be sent now, and will be tried again: %r", user.username, error)
        _put_off_at[company.pk, user.pk] = time.monotonic()
        return False


def _refusal_code(error: Exception) -> int:
    """The server's code for this one mail, or else 0. From 400 it may pass, and from 500 it lasts."""
    if isinstance(error, SMTPRecipientsRefused):
        return min(code for code, _text in error.recipients.values())
    return error.smtp_code if isinstance(error, SMTPDataError) else 0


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

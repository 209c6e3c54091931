"""The doubts that an import raises."""

from uuid import UUID

from django.db.models import Q
from django.utils.translation import gettext as _

from maintenance.accounts.models import Change, Company
from maintenance.accounts.scoping import scope
from maintenance.records.doubts import stored_doubts
from maintenance.records.membership import fleets_ever
from maintenance.records.models import Event, Machine, Reading

_MOST_LISTED = 50


def raised_by(batch: UUID, company_code: str) -> list[str]:
    """A sentence for each doubt about a record that the import added or changed. Call before it is taken back."""
    with scope(Company.objects.get(code=company_code)):
        written = {
            model: Change.objects.filter(batch=batch, table=model._meta.label_lower).values_list("object_id", flat=True)
            for model in (Event, Reading)
        }
        concerned = Q()
        for model, ids in written.items():
            concerned |= Q(pk__in=model.unscoped.filter(pk__in=ids).values("machine"))
        machines = list(Machine.objects.filter(concerned).values_list("pk", flat=True))
        fleets = fleets_ever(machines).select_related("company", "workshop")
        doubts = [each for fleet in fleets for each in stored_doubts(fleet)]
        own = {model: set(ids) if doubts else set() for model, ids in written.items()}
    raised = list(dict.fromkeys(sentence for model, ids, sentence in doubts if own[model].intersection(ids)))
    if len(raised) > _MOST_LISTED:
        raised[_MOST_LISTED:] = [_("More on the home page: %(count)s.") % {"count": len(raised) - _MOST_LISTED}]
    return raised

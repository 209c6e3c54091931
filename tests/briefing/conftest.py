import pytest
from django.utils import timezone

from maintenance.refits.analysis import analyses
from maintenance.refits.kpi_types import FleetKpis
from maintenance.refits.models import FORMAT_VERSION, Refit
from tests.results import made_up, report_of


@pytest.fixture
def reported():
    """reported(fleet, **sections) stores a current report with just those sections, made up from their fields."""

    def store(fleet, assumptions=(), **sections):
        now = timezone.now()
        sections = {key: made_up(analyses()[key].result, **fields) for key, fields in sections.items()}
        kpis = made_up(FleetKpis, failures=9)
        result = report_of(fleet=fleet.code, kpis=kpis, assumptions=assumptions, **sections).as_json()
        times = {"as_of": now, "finished_at": now, "checked_at": now, "not_before": now}
        return Refit.objects.create(
            fleet=fleet, state=Refit.State.FINISHED, format_version=FORMAT_VERSION, result=result, **times
        )

    return store

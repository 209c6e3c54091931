import pytest
from django.utils import timezone

from maintenance.refits.models import FORMAT_VERSION, Refit


@pytest.fixture
def reported():
    """reported(fleet, **sections) stores a current report with just those sections."""

    def store(fleet, assumptions=(), **sections):
        now = timezone.now()
        result = {"fleet": fleet.code, "kpis": {"failures": 9}, "assumptions": list(assumptions)}
        result |= {name: {"status": "ok"} | section for name, section in sections.items()}
        times = {"as_of": now, "finished_at": now, "checked_at": now, "not_before": now}
        return Refit.objects.create(
            fleet=fleet, state=Refit.State.FINISHED, format_version=FORMAT_VERSION, result=result, **times
        )

    return store

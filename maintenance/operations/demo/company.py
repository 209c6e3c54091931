import numpy as np
from django.utils import timezone

from maintenance.accounts.models import Company
from maintenance.accounts.scoping import scope
from maintenance.operations.demo import harvesters, tractors
from maintenance.records import writing
from maintenance.records.models import Operator

CODE = "demo"
FLEETS = (tractors, harvesters)
_OPERATORS = 8


def build() -> Company:
    """The company and all its records, which end at the midnight that began today."""
    company = Company.objects.create(
        code=CODE, name="Demo Farm (simulated)", time_zone="Asia/Tehran", currency="USD", simulated=True
    )
    with scope(company), writing.batch():
        writing.save(
            *(
                Operator(code=f"OP-{number:02}", experience_years=2 * number, trained=number % 3 > 0)
                for number in range(1, _OPERATORS + 1)
            )
        )
        today = timezone.localtime().replace(hour=0, minute=0, second=0, microsecond=0)
        for seed, fleet in enumerate(FLEETS):
            fleet.build(np.random.default_rng(seed), today)
    return company

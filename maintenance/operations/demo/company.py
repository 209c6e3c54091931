import numpy as np
from django.utils import timezone

from maintenance.accounts.models import Company
from maintenance.accounts.scoping import scope
from maintenance.operations.demo import combines, harvesters, haulers, strategies, tractors, trucks
from maintenance.operations.demo.setting import AS_WRITTEN, Setting
from maintenance.records import writing
from maintenance.records.models import Operator

CODE = "demo"
FLEETS = (tractors, harvesters, combines, trucks, strategies, haulers)
_OPERATORS = 8


def build(setting: Setting = AS_WRITTEN) -> Company:
    """The company and all its records, up to now."""
    company = Company.objects.create(code=CODE, time_zone="Asia/Tehran", simulated=True, **setting.company)
    with scope(company), writing.batch():
        writing.save(
            *(
                Operator(code=f"OP-{number:02}", experience_years=2 * number, trained=number % 3 > 0)
                for number in range(1, _OPERATORS + 1)
            )
        )
        now = timezone.localtime()
        for seed, fleet in enumerate(FLEETS):
            fleet.build(np.random.default_rng(seed), now, setting)
    return company

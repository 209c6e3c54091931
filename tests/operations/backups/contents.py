"""An installation with something of everything in it, and what the models read from one."""

import json

FILL = """
from decimal import Decimal
from maintenance.config.database import prepare
prepare()
from maintenance.accounts.models import ApiKey, Company
from maintenance.accounts.scoping import scope
from maintenance.refits.running import refit_now
from maintenance.shop.labels import secrets_of
from maintenance.shop.photos import photo_from
from tests.shop.pictures import upload
from tests.factories import make_event, make_fleet, make_machine, make_reading, make_user
company = Company.objects.create(code="acme", name="کشت و صنعت", time_zone="Asia/Tehran", simulated=True)
with scope(company):
    make_user(company, "owner", "owner")
    fleet = make_fleet(downtime_cost_per_hour=Decimal("12345678901234.56"))
    machine = make_machine(fleet=fleet, purchase_price=Decimal("1234567890123456.78"))
    for day in (1, 3, 4, 8, 9, 13, 16, 17, 22, 25):
        make_event(
            machine, f"2024-03-{day:02} 08:00", f"2024-03-{day:02} 11:00:00.000123", repair_hours=1 / 3,
            cost=Decimal("1234567.89"), note='پمپ\\t"a"\\\\N\\r\\n\\u2028 100%s 🚜',
        )
    make_reading(machine, "2024-03-01", 5.1)
    make_event(machine, "2024-03-27").delete()
    photo = photo_from(upload())
    photo.event = machine.events.first()
    photo.save()
    secrets_of([machine])
    refit_now(machine.fleet)
    print(ApiKey(name="kept").issue())
"""

READ = """
import json
from django.apps import apps
ours = [model for model in apps.get_models(include_auto_created=True)]
print(json.dumps({m._meta.label: list(m._base_manager.order_by("pk").values()) for m in ours}, default=str))
"""


def fill(site):
    """Returns an API key."""
    return site.python(FILL).split()[-1]


def contents(site):
    return json.loads(site.python(READ))

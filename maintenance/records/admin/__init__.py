from django.contrib import admin

from maintenance.records.admin import conditions, fleets, job_cards, machines, meters, stops, subsystems  # noqa: F401
from maintenance.records.admin.base import RecordAdmin
from maintenance.records.models import RECORDS

admin.site.register([model for model in RECORDS if not admin.site.is_registered(model)], RecordAdmin)

from django.contrib import admin
from django.contrib.auth import admin as _registers_groups  # noqa: F401
from django.contrib.auth.models import Group

from maintenance.accounts.admin import api_keys, changes, companies, members

__all__ = ["api_keys", "changes", "companies", "members"]

# Roles take the place of groups, which belong to no company.
admin.site.unregister(Group)

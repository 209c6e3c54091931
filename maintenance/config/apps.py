from django.contrib.admin import apps


class AdminConfig(apps.AdminConfig):
    default_site = "maintenance.accounts.site.Site"

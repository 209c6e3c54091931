from argparse import ArgumentParser
from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError
from django.utils.translation import gettext as _

from maintenance.accounts.models import ApiKey, acting_as
from maintenance.accounts.scoping import scope
from maintenance.config.database import prepare
from maintenance.refits.management.arguments import find_company


class Command(BaseCommand):
    help = "Prints a new read-only API key as its last line."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--company", metavar="CODE", required=True, help="the company's code")
        parser.add_argument("--name", default="Command line", help="who or what will use the key")

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            name = ApiKey._meta.get_field("name").clean(options["name"].strip(), None)
        except ValidationError as error:
            raise CommandError(f"--name: {error.messages[0]}") from None
        prepare()
        company = find_company(options["company"])
        with scope(company), acting_as("create_api_key"):
            key = ApiKey(name=name).issue()
        self.stderr.write(
            _("A read-only key for %(company)s. Keep it safe: it cannot be shown again.") % {"company": company},
            style_func=str,
        )
        self.stdout.write(key)

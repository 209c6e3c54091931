import secrets
from argparse import ArgumentParser

from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError
from django.db import transaction

from maintenance.accounts.models import Company, Membership, User, acting_as
from maintenance.accounts.people import add_member, is_last_owner
from maintenance.accounts.roles import Role
from maintenance.accounts.scoping import scope
from maintenance.config.database import prepare


class Command(BaseCommand):
    help = "Give a user a role in a company. A new user gets a password, printed as the last line."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--company", required=True, metavar="CODE")
        parser.add_argument("--role", required=True, choices=Role.values)

    def handle(self, *args: object, username: str, company: str, role: str, **options: object) -> None:
        prepare()
        found = Company.objects.filter(code=company).first()
        if found is None:
            raise CommandError(f"There is no company with the code {company}.")
        username, password = User.normalize_username(username), ""
        with transaction.atomic(), scope(found), acting_as("command line"):
            user = User.objects.filter(username=username).first()
            if user is None:
                try:
                    User(username=username).clean_fields(exclude=["password"])
                except ValidationError as error:
                    raise CommandError(" ".join(error.messages)) from error
                user = User.objects.create_user(username, password := secrets.token_urlsafe(12))
            held = Membership.objects.filter(user=user).first()
            if held and role != Role.OWNER and is_last_owner(held):
                raise CommandError("A company needs an owner. Make someone else an owner first.")
            add_member(found, user, role)
        self.stdout.write(f"{username} has the role {role} in {found}.")
        if password:
            self.stdout.write(f"Password:\n{password}")

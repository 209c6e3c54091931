from django.contrib.auth.management.commands import createsuperuser
from django.core.management import CommandError


class Command(createsuperuser.Command):
    help = "Not available: nobody stands above the companies. Use add_user."

    def handle(self, *args: object, **options: object) -> None:
        raise CommandError(
            "Fleetcare has no superuser. Open the link that `fleetcare serve` prints, "
            "or run `fleetcare add_user NAME --company CODE --role owner`."
        )

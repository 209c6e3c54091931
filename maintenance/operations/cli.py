"""The `fleetcare` command: Django's, with the right data folder and with messages in place of tracebacks."""

import os
import signal
import sys
from importlib.metadata import version
from typing import NoReturn

from maintenance.operations import environment

_LONG_JOBS = (["backup"], ["export_records"], ["import_records"], ["refit"])


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    environment.configure_process()
    environment.on_termination(lambda number, frame: sys.exit(128 + number))
    try:
        with environment.installation_for(arguments):
            _run(arguments)
        sys.stdout.flush()
    except KeyboardInterrupt:
        print("Interrupted.", file=sys.stderr)
        sys.exit(128 + signal.SIGINT)
    except BrokenPipeError:
        # Python flushes standard output once more as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)


def _run(arguments: list[str]) -> None:
    # Imported here so that Ctrl-C during the slow imports is caught as well.
    import django
    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import execute_from_command_line
    from django.db import DatabaseError, InterfaceError, OperationalError
    from django.utils.translation import gettext as _

    from maintenance.config import disk
    from maintenance.jobs.child import give_way

    if arguments == ["--version"]:
        print(f"Fleetcare {version('fleetcare')}")
        return
    try:
        if arguments[:1] in _LONG_JOBS:
            give_way()
        django.setup()
        if arguments in ([], ["--help"], ["-h"], ["help"]):
            _list_commands()
        else:
            execute_from_command_line(["fleetcare", *arguments])
    except ImproperlyConfigured as error:
        _refuse(str(error))
    except (DatabaseError, InterfaceError, OSError) as error:
        if isinstance(error, BrokenPipeError) or "--traceback" in arguments:
            raise
        if disk.is_full(error):
            _refuse(
                _(
                    "The disk is full, so the command did not finish. It left nothing half-written, and what was "
                    "stored before is unchanged. Make room, and run it again."
                )
            )
        if isinstance(error, OSError):
            _refuse(f"{error.filename}: {error.strerror}" if error.filename else str(error))
        # A broken constraint or a wrong query is a fault of the program, and its traceback is needed.
        if type(error) not in (DatabaseError, InterfaceError, OperationalError):
            raise
        _refuse(_("The database cannot be used: %(reason)s") % {"reason": str(error).strip()})


def _refuse(message: str) -> NoReturn:
    print(message, file=sys.stderr)
    sys.exit(1)


def _list_commands() -> None:
    from django.core.management import get_commands, load_command_class
    from django.utils.translation import gettext as _

    own = {name: app for name, app in sorted(get_commands().items()) if app.startswith("maintenance.")}
    own.pop("createsuperuser", None)  # It only says that there is no superuser.
    print(_("Usage: fleetcare COMMAND [options]"), end="\n\n")
    for name, app in own.items():
        summary = str(load_command_class(app, name).help).partition(". ")[0].rstrip(".")
        print(f"  {name:<{max(map(len, own))}}  {summary}")
    print("\n" + _("“fleetcare COMMAND --help” lists a command's options. Start with “fleetcare demo”."))

"""The web server, the worker and the scheduler, run together."""

from maintenance.operations.serving.address import Address, add_port_argument, bind
from maintenance.operations.serving.server import serve

__all__ = ["Address", "add_port_argument", "bind", "serve"]

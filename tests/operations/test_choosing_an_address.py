import socket

import pytest
from django.core.management import CommandError, call_command

from maintenance.operations.serving import bind


def test_a_port_in_use_is_refused():
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(CommandError, match="is in use"):
        call_command("serve", port=taken.getsockname()[1])


@pytest.mark.parametrize("port", ["65536", "-1", "http"])
def test_what_is_no_port_is_refused(port):
    with pytest.raises(CommandError, match="from 0 to 65535"):
        call_command("serve", f"--port={port}")


def test_what_is_no_host_is_refused():
    with pytest.raises(CommandError, match="not a name or address"):
        call_command("serve", host="two..dots")


@pytest.mark.parametrize(
    ("host", "shown", "names"),
    [("127.0.0.1", "127.0.0.1", {"127.0.0.1"}), ("0.0.0.0", "127.0.0.1", {"*"})],
)
def test_the_printed_address_can_be_opened_and_its_names_are_allowed(host, shown, names):
    with bind(host, 0) as address:
        assert address.url == f"http://{shown}:{address.listener.getsockname()[1]}"
        assert set(address.names) == names

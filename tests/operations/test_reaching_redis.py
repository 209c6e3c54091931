import socket
import ssl
import subprocess
import threading
from contextlib import suppress
from shutil import which

import pytest
import trustme
from kombu import Connection
from kombu.exceptions import OperationalError
from redis import RedisError

from maintenance.api import buckets
from maintenance.config import redis_server
from tests.processes import free_port, wait_for


@pytest.fixture
def handshakes(tmp_path, monkeypatch):
    """For a certificate's name and an address's options: whether Kombu, and then the Redis client, shook hands."""
    authority = trustme.CA()
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")

    def shook_hands(name, options, connect):
        context, shaken = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), []
        authority.issue_cert(name).configure_cert(context)

        def accept():
            with suppress(OSError), listener.accept()[0] as plain, context.wrap_socket(plain, server_side=True) as tls:
                shaken.append(tls.recv(1))

        with socket.create_server(("127.0.0.1", 0)) as listener:
            listener.settimeout(10)
            (server := threading.Thread(target=accept)).start()
            query = options.format(ca=tmp_path / "ca.pem")
            monkeypatch.setenv("REDIS_URL", f"rediss://127.0.0.1:{listener.getsockname()[1]}/0?{query}")
            with suppress(RedisError, OperationalError):
                connect(redis_server.url())
            server.join()
        return any(shaken)

    def by_kombu(url):
        with Connection(url, transport_options={"max_retries": 0, "socket_timeout": 0.3}) as connection:
            connection.channel()

    def by_client(url):
        with redis_server.client(url, 0.3) as client:
            client.ping()

    return lambda name, options: [shook_hands(name, options, connect) for connect in (by_kombu, by_client)]


@pytest.mark.parametrize(
    ("name", "options", "trusted"),
    [
        ("127.0.0.1", "", False),
        ("127.0.0.1", "ssl_ca_certs={ca}", True),
        ("redis.example", "ssl_ca_certs={ca}", False),
        ("redis.example", "ssl_cert_reqs=CERT_NONE", True),
    ],
)
def test_over_tls_the_certificate_is_checked_unless_the_address_says_not_to(handshakes, name, options, trusted):
    assert handshakes(name, options) == [trusted] * 2


@pytest.mark.processes
def test_web_processes_share_a_keys_allowance_and_count_alone_while_redis_is_down(monkeypatch, tmp_path):
    port = free_port()
    monkeypatch.setenv("REDIS_URL", f"redis://127.0.0.1:{port}/0")
    command = [which("redis-server"), "--bind", "127.0.0.1", "--port", str(port), "--save", "", "--dir", tmp_path]

    def allowed(forget):
        if forget:  # As another process would.
            monkeypatch.setattr(buckets, "_own", {})
        return buckets.take("key", 2) >= 1

    def listens():
        with socket.socket() as probe:
            return not probe.connect_ex(("127.0.0.1", port))

    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as redis:
        try:
            wait_for(listens)
            assert [allowed(forget=True) for _request in range(3)] == [True, True, False]
        finally:
            redis.kill()
    assert [allowed(forget=False) for _request in range(3)] == [True, True, False]

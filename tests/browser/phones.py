"""A phone that reaches the server by a name of its own, over a link that can be cut.

Playwright's own routing would turn off the browser's cache, which is what these tests are about.
"""

import select
import socket
import socketserver
import ssl
import subprocess
import threading
from base64 import b64encode
from contextlib import suppress
from hashlib import sha256

from tests.browser.pages import PHONE
from tests.factories import PASSWORD
from tests.processes import wait_for

HOST = "workshop.test"


def certificate(folder):
    """The server's side of TLS, and the digest by which the phone trusts its key."""

    def openssl(*words):
        return subprocess.run(["openssl", *words], cwd=folder, check=True, capture_output=True).stdout

    openssl("req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", f"/CN={HOST}", "-keyout", "key", "-out", "cert")
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(folder / "cert", folder / "key")
    return tls, b64encode(sha256(openssl("pkey", "-in", "key", "-pubout", "-outform", "der")).digest()).decode()


class Link(socketserver.ThreadingTCPServer):
    """Relays to the live server while it is `up`."""

    daemon_threads = True

    def __init__(self, server_port, tls=None, key_digest=""):
        super().__init__(("127.0.0.1", 0), None)
        self.server_port, self.tls, self.key_digest = server_port, tls, key_digest
        self.up = True
        self.url = f"{'https' if tls else 'http'}://{HOST}:{self.server_address[1]}"
        threading.Thread(target=self.serve_forever, args=[0.05], daemon=True).start()

    def finish_request(self, phone, _address):
        with suppress(OSError), socket.create_connection(("127.0.0.1", self.server_port)) as server:
            near = self.tls.wrap_socket(phone, server_side=True) if self.tls else phone
            with near:
                self._relay(near, server)

    def _relay(self, phone, server):
        while True:
            for end in select.select([phone, server], [], [])[0]:
                data = end.recv(1 << 20)
                if not (data and self.up):
                    return
                (server if end is phone else phone).sendall(data)


class Phone:
    """Its browser can be closed and opened again. An uncaught exception in a page is kept in `errors`."""

    def __init__(self, browser_type, executable, profile, link):
        self._launch = lambda: browser_type.launch_persistent_context(
            profile,
            executable_path=executable,
            base_url=link.url,
            viewport={"width": PHONE, "height": 800},
            has_touch=True,
            args=[
                f"--host-resolver-rules=MAP {HOST} 127.0.0.1, MAP * ~NOTFOUND",
                "--no-proxy-server",
                f"--ignore-certificate-errors-spki-list={link.key_digest}",
            ],
        )
        self.link, self.errors, self.browser = link, [], None
        self.reopen()

    def reopen(self):
        if self.browser:
            self.browser.close()
        self.browser = self._launch()
        self.page = self.browser.pages[0]
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        return self.page

    def log_in(self, user):
        self.page.goto("/admin/login/?next=/admin/")
        self.page.evaluate("localStorage.removeItem('fleetcare.prepared')")
        self.page.fill("[name=username]", user.username)
        self.page.fill("[name=password]", PASSWORD)
        with self.page.expect_navigation():
            self.page.press("[name=password]", "Enter")
        wait_for(lambda: self.page.evaluate("localStorage['fleetcare.prepared']"))

    def find_signal(self):
        self.link.up = True
        self.page.evaluate("dispatchEvent(new Event('online'))")

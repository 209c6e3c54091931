"""Reads what a real server prints, and visits it over HTTP."""

import re
import urllib.request
from html.parser import HTMLParser
from urllib.error import HTTPError
from urllib.parse import urlencode

from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from tests.processes import PATIENCE_SECONDS, wait_for

OWNER = {"username": "owner", "password1": "a long test password", "password2": "a long test password"}
COMPANY = {"name": "Acme", "code": "acme", "time_zone": "UTC", "calendar": "gregorian"}


def form_fields(page):
    """What a browser would send if nothing on the page were changed."""
    fields, lists = {}, []

    class Reader(HTMLParser):
        def handle_starttag(self, tag, attributes):
            said = dict(attributes)
            unticked = said.get("type") in ("checkbox", "radio") and "checked" not in said
            if tag == "select":
                lists.append(said["name"])
            elif tag == "option" and (lists[-1] not in fields or "selected" in said):
                fields[lists[-1]] = said["value"]
            elif tag == "input" and "name" in said and not unticked:
                fields[said["name"]] = said.get("value", "on" if "checked" in said else "")

    Reader().feed(page)
    return fields


class Visitor:
    """Waits until the server has started. Keeps cookies, as a browser does."""

    def __init__(self, server):
        wait_for(lambda: "Press Ctrl-C" in server.output or server.poll() is not None)
        assert server.poll() is None, server.output
        self.greeting = server.output
        self.url = re.search(r"serving at (\S+)/", self.greeting)[1]
        self._jar = urllib.request.HTTPCookieProcessor()
        self._opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), self._jar)

    @property
    def cookies(self):
        return {cookie.name: cookie.value for cookie in self._jar.cookiejar}

    def open(self, path, fields=None, **headers):
        """The status and the text."""
        body = fields if isinstance(fields, bytes) else fields and urlencode(fields).encode()
        request = urllib.request.Request(self.url + path, body, headers)
        try:
            response = self._opener.open(request, timeout=PATIENCE_SECONDS)
        except HTTPError as refusal:
            response = refusal
        with response:
            return response.status, response.read().decode(errors="replace")

    def page(self, path, fields=None, **headers):
        status, text = self.open(path, fields, **headers)
        assert status == 200, (path, status)
        return text

    def submit(self, path, fields):
        token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', self.page(path))[1]
        return self.page(path, fields | {"csrfmiddlewaretoken": token})

    def upload(self, path, field, file):
        token = form_fields(self.page(path))["csrfmiddlewaretoken"]
        with file.open("rb") as content:
            body = encode_multipart(BOUNDARY, {field: content, "csrfmiddlewaretoken": token})
        return self.page(path, body, **{"Content-Type": MULTIPART_CONTENT})

    @property
    def owner_link(self):
        return re.search(r"works once: (\S+)", self.greeting)[1].removeprefix(self.url)

    def become_owner(self):
        self.submit(self.owner_link, OWNER | COMPANY)

    def log_in_to_demo(self, role):
        password = re.search(rf"Username: {role} +Password: (\S+)", self.greeting)[1]
        self.submit("/admin/login/", {"username": role, "password": password, "next": "/"})

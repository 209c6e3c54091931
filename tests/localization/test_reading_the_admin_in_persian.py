"""Walks every admin page, so that English left by Django, by a library or by unmarked text is found too."""

import re
from html.parser import HTMLParser

from django.contrib import admin
from django.urls import reverse

from maintenance.accounts.models import ApiKey, User
from tests.accounts.test_keeping_companies_apart import fill, page, rows_of

# Names of languages, keys and formats; and the words in the records that `fill` makes.
ALLOWED = {"English", "Enter", "API", "acme", "Acme", "owner", "viewer", "system", "UTC", "Asia", "Tehran"}
ALLOWED |= {"fleet", "shop", "machine", "subsystem", "operator", "covariate", "model", "order", "alias", "none"}
ALLOWED |= {"part", "mechanic"}


class Wording(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.texts = []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        if dict(attributes).get("alt") in ("True", "False", "None"):
            return  # A script renames these icons, which a browser test checks.
        shown = {"title", "alt", "aria-label", "placeholder"} | (
            {"value"} if tag == "input" and ("type", "submit") in attributes else set()
        )
        self.texts += [value for name, value in attributes if name in shown and value]

    def handle_data(self, data):
        if self.lasttag not in ("script", "option"):
            self.texts.append(data)


def test_no_page_shows_english_or_a_gregorian_date(client_as, company):
    company.time_zone, company.calendar = "Asia/Tehran", "jalali"
    company.save()
    fill(company, "ما")
    owner, viewer = client_as("owner"), client_as("viewer")
    User.objects.update(language="fa")
    routes = ["admin:lists", "admin:password_change"]
    routes += [f"shop:{name}" for name in ("board", "breakdown", "meters", "weather", "services", "labels")]
    responses = [owner.get(reverse(route)) for route in routes]
    for model in admin.site._registry:
        responses += [
            owner.get(page(model, "changelist")),
            owner.get(page(model, "add")),
            owner.post(page(model, "add")),
        ]
        for row in rows_of(model, company)[:1]:
            responses += [owner.get(page(model, view, row.pk)) for view in ("change", "history", "delete")]
            responses.append(viewer.get(page(model, "change", row.pk)))
    left, key = {}, ApiKey.objects.get().prefix
    for response in responses:
        for text in Wording(response.text).texts:
            if set(re.findall(r"[A-Za-z]{3,}|\b20\d\d\b", text.replace(key, ""))) - ALLOWED:
                left[text.strip()] = response.request["PATH_INFO"]
    assert len(responses) > 80
    assert not left, "\n".join(map(str, left.items()))

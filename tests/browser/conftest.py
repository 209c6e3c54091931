"""Chromium on a live server. Any console error, uncaught exception or request to another host fails the test."""

import shutil
from functools import partial

import pytest
from django.contrib.staticfiles.handlers import StaticFilesHandler
from django.db import connections
from playwright.sync_api import sync_playwright

from tests.browser.pages import DESKTOP
from tests.factories import PASSWORD, make_user


@pytest.fixture(scope="session")
def django_db_modify_db_settings(django_db_modify_db_settings, tmp_path_factory):
    """A database in memory has one connection for all the server's threads, which requests that overlap would break."""
    database = connections["default"]
    if database.vendor == "sqlite":
        database.settings_dict["TEST"]["NAME"] = str(tmp_path_factory.mktemp("database") / "test.sqlite3")


@pytest.fixture
def chromium(transactional_db, monkeypatch):
    executable = shutil.which("chromium") or shutil.which("chromium-browser")
    if executable is None:
        pytest.skip("Chromium is not installed")
    # Playwright runs an event loop in this thread, which Django takes for asynchronous code with its own connection.
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
    # The live server would answer for static files itself, and not as the product does.
    monkeypatch.setattr(StaticFilesHandler, "_should_handle", lambda *_: False)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable)
        yield browser
        browser.close()
        connections.close_all()


@pytest.fixture
def page_at(chromium):
    """page_at(url) is a page with cookies of its own, whose addresses are relative to that server."""
    problems = []

    def refuse(route):
        problems.append(f"Asked for {route.request.url}")
        route.abort()

    def open_page(server, width=DESKTOP):
        context = chromium.new_context(base_url=server, viewport={"width": width, "height": 900})
        context.route(lambda url: not url.startswith((f"{server}/", "file:")), refuse)
        page = context.new_page()
        page.on(
            "console", lambda message: message.type == "error" and problems.append((message.text, message.location))
        )
        page.on("pageerror", lambda error: problems.append(str(error)))
        return page

    yield open_page
    assert problems == []


@pytest.fixture
def new_page(live_server, page_at):
    return partial(page_at, live_server.url)


@pytest.fixture
def page_as(live_server, company, new_page):
    """page_as("clerk", language="fa", width=PHONE) has logged in to `company` through the login form."""

    def log_in(role, language="en", width=DESKTOP):
        user = make_user(company, role, f"{role}-{language}-{width}")
        user.language = language
        user.save()
        page = new_page(width)
        page.goto("/")
        page.fill("[name=username]", user.username)
        page.fill("[name=password]", PASSWORD)
        with page.expect_navigation():
            page.press("[name=password]", "Enter")
        return page

    return log_in

import os
import sys
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace

import pytest
from django.test import Client
from django.utils import translation
from hypothesis import HealthCheck, settings

from maintenance.accounts.models import Company
from maintenance.accounts.scoping import scope
from maintenance.jobs import waking
from maintenance.refits.analysis import analyses
from tests.exchange.uploading import work
from tests.factories import make_user
from tests.translations import compile_catalogue

SHARED = Path(__file__).resolve().parents[2] / "shared"

settings.register_profile(
    "quick",
    max_examples=50,
    deadline=None,
    derandomize=True,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("quick")


def pytest_sessionstart():
    compile_catalogue()


@pytest.fixture(autouse=True)
def _english():
    """A request leaves its language active in the thread."""
    with translation.override("en"):
        yield


@pytest.fixture
def company(db):
    """A company, in scope for the whole test."""
    company = Company.objects.create(code="acme", name="Acme")
    with scope(company):
        yield company


@pytest.fixture
def other_company(db):
    return Company.objects.create(code="rival", name="Rival")


@pytest.fixture
def client_as(company):
    """client_as("clerk") is logged in to `company`; client_as("owner", other_company) is an outsider."""

    def log_in(role, member_of=company):
        client = Client()
        client.user = make_user(member_of, role)
        client.force_login(client.user)
        return client

    return log_in


@pytest.fixture
def upload_worker(monkeypatch):
    """A worker that does an upload's step the moment it is woken."""
    monkeypatch.setattr(waking, "wake", work)


@pytest.fixture
def only_analyses(settings, monkeypatch):
    """only_analyses("forecast", fake) registers just those, in that order: each is a key, or an Analysis."""
    import_module(settings.ROOT_URLCONF)  # The routes are made once, and must be those of every analysis.
    real, fakes = dict(zip(analyses(), settings.ANALYSES, strict=True)), SimpleNamespace()
    monkeypatch.setitem(sys.modules, "fake_analyses", fakes)

    def register(*wanted):
        vars(fakes).update({each.key: each for each in wanted if not isinstance(each, str)})
        settings.ANALYSES = [real[each] if isinstance(each, str) else f"fake_analyses.{each.key}" for each in wanted]
        analyses.cache_clear()

    yield register
    register(*real)


@pytest.fixture(scope="session")
def shared_data():
    """Public data sets. Several state no licence, so they lie beside the checkout and not in it."""
    folder = SHARED / "data"
    if not folder.is_dir():
        pytest.skip("the public data sets are not in ../shared/data")
    return folder


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    return _no_skips_in_ci(report)


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    report = yield
    return _no_skips_in_ci(report)


def _no_skips_in_ci(report):
    """Except for want of ../shared, where there is no such folder at all."""
    if report.skipped and os.environ.get("CI") and (SHARED.exists() or "../shared" not in str(report.longrepr)):
        report.outcome = "failed"
        report.longrepr = f"A skipped test is a failure in CI: {report.longrepr}"
    return report

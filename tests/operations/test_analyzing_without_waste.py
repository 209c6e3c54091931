import subprocess
import sys

import pytest

from tests.operations.logs import write_log
from tests.processes import CHECKOUT

pytestmark = pytest.mark.processes

SLOW_TO_LOAD = {"lifelines", "pandas", "plotly", "scipy.stats", "statsmodels", "rest_framework.views"}
SCHEMA = """
import django
from django.db import connection

django.setup()
from {} import {} as make

make()
look, cursor = connection.introspection, connection.cursor()
for table in sorted(set(look.table_names()) - {{"django_migrations"}}):
    columns = [(each.name, each.type_code, each.null_ok) for each in look.get_table_description(cursor, table)]
    rules = look.get_constraints(cursor, table).values()
    rules = [each for each in rules if each["unique"] or not each["index"]]  # A plain index changes no answer.
    rules = [(each["columns"], each["unique"], each["check"], str(each["foreign_key"])) for each in rules]
    print(table, sorted(columns), sorted(rules))
print(cursor.execute("SELECT name FROM sqlite_master WHERE type IN ('trigger', 'view')").fetchall())
"""


def python(site, code, *arguments, **variables):
    env = site.env | {"PYTHONPATH": str(CHECKOUT), "DATABASE_URL": ""} | variables
    return subprocess.check_output([sys.executable, "-c", code, *arguments], env=env, encoding="utf-8")


def test_a_small_log_is_analysed_without_slow_libraries_or_migrations(site):
    code = "import sys; from maintenance.operations.cli import main; main(); print(*sys.modules)"

    *report, modules = python(site, code, "analyze", write_log(site.folder), "--json").splitlines()

    assert '"status": "failed"' not in "".join(report)
    assert "analytics.forecast" in modules.split()
    assert SLOW_TO_LOAD.isdisjoint(modules.split())
    assert ".0001_initial" not in modules


def test_the_throwaway_tables_are_those_that_the_migrations_make(site):
    def schema(module, function):
        (folder := site.folder / function).mkdir()
        variables = {"FLEETCARE_DATA": str(folder), "DJANGO_SETTINGS_MODULE": "maintenance.config.settings"}
        return python(site, SCHEMA.format(module, function), **variables).splitlines()

    migrated = schema("maintenance.config.database", "prepare")

    assert len(migrated) > 20
    assert schema("maintenance.operations.throwaway", "create_tables") == migrated

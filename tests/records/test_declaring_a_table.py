import os
import shutil
import subprocess
import sys

import pytest

from tests.processes import CHECKOUT


@pytest.mark.processes
def test_a_new_table_or_field_needs_only_its_declaration(tmp_path):
    for folder in ("analytics", "maintenance", "templates", "tests"):
        shutil.copytree(CHECKOUT / folder, tmp_path / folder)
    for file in ("manage.py", "pyproject.toml"):
        shutil.copy(CHECKOUT / file, tmp_path)
    models = tmp_path / "maintenance/records/models"
    shutil.copy(CHECKOUT / "tests/records/trial/tables.py", models / "trial.py")
    with (models / "__init__.py").open("a", encoding="utf-8") as file:
        file.write("from maintenance.records.models.trial import Inspection, Tow\nRECORDS += (Inspection, Tow)\n")
    fleets = (models / "fleets.py").read_text(encoding="utf-8")
    depot = "    depot = models.CharField(max_length=100, blank=True)\n"
    (models / "fleets.py").write_text(fleets.replace("    revision = ", f"{depot}    revision = "), encoding="utf-8")
    environment = {name: value for name, value in os.environ.items() if name not in ("DATABASE_URL", "REDIS_URL")}
    environment |= {"PYTHONPATH": str(tmp_path), "DJANGO_SETTINGS_MODULE": "tests.settings"}

    for command in ("manage.py makemigrations records", "-m pytest -q --tb=short tests/records/trial/checks.py"):
        done = subprocess.run(
            [sys.executable, *command.split()], cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr

"""A worker reads an upload from where the web server put it."""

import configparser
import re

import yaml

from tests.deploy.stacks import DEPLOY, example_settings


def test_under_compose_the_web_server_and_the_workers_mount_one_data_folder():
    folder = re.search(r"FLEETCARE_DATA=(\S+)", (DEPLOY / "Dockerfile").read_text())[1]
    services = yaml.safe_load((DEPLOY / "compose.yaml").read_text())["services"]

    for name in ("web", "worker", "scheduler"):
        assert f"data:{folder}" in services[name]["volumes"]
        assert "FLEETCARE_DATA" not in services[name]["environment"]


def test_under_systemd_every_service_may_write_to_one_data_folder_as_one_user():
    folder = example_settings(DEPLOY / "systemd" / "fleetcare.env.example")["FLEETCARE_DATA"]
    found = []
    for path in DEPLOY.glob("systemd/*.service"):
        (unit := configparser.ConfigParser(interpolation=None)).read(path)
        service = unit["Service"]
        found.append((service["User"], service["EnvironmentFile"], f"/var/lib/{service['StateDirectory']}"))

    assert found == [("fleetcare", "/etc/fleetcare.env", folder)] * 3

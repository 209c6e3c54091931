"""Reads from deploy/ what each process runs, and with what environment, and starts it here without a container.

Only addresses change: paths, ports and host names become this test's own, and the database is the test run's.
"""

import configparser
import re
import shlex
import sys
from dataclasses import dataclass
from pathlib import Path

import yaml

from tests.processes import CHECKOUT, free_port

DEPLOY = CHECKOUT / "deploy"
PROGRAMS = Path(sys.executable).parent

# Caddy stays on this computer: it signs its own certificate, tells the system nothing, and opens one port.
LOCAL_CADDY = (
    "{\n admin off\n local_certs\n skip_install_trust\n auto_https disable_redirects\n default_bind 127.0.0.1\n}\n"
)


@dataclass
class Service:
    name: str
    command: list[str]
    env: dict[str, str]


def example_settings(path):
    return dict(line.split("=", 1) for line in path.read_text().splitlines() if line and not line.startswith("#"))


def compose_services(url):
    given = example_settings(DEPLOY / "compose.env.example") | {"FLEETCARE_URL": url, "POSTGRES_PASSWORD": "unused"}

    def substitute(match):
        name, rule, default = match.groups()
        assert given.get(name) or rule == "-", f"compose.env.example lacks {name}"
        return given.get(name) or default

    text = re.sub(r"\$\{(\w+):([-?])([^}]*)\}", substitute, (DEPLOY / "compose.yaml").read_text())
    return [
        Service(
            name, service["command"], {key: str(value or "") for key, value in service.get("environment", {}).items()}
        )
        for name, service in yaml.safe_load(text)["services"].items()
        if name != "postgres"
        for _replica in range(service.get("deploy", {}).get("replicas", 1))
    ]


def systemd_services(url):
    """With the system's Redis and Caddy, as the guide sets them up."""
    env = example_settings(DEPLOY / "systemd" / "fleetcare.env.example") | {"FLEETCARE_URL": url}
    services = [
        Service("redis", ["redis-server", "--port", "6379"], {}),
        Service("proxy", ["caddy", "run", "--config", "/etc/caddy/Caddyfile"], {"FLEETCARE_URL": url}),
    ]
    for path in sorted(DEPLOY.glob("systemd/*.service")):
        unit = configparser.ConfigParser(interpolation=None)
        unit.read(path)
        name = path.stem.removeprefix("fleetcare-")
        service = Service(name.rstrip("@"), shlex.split(unit["Service"]["ExecStart"]), env)
        services += [service] * (2 if name.endswith("@") else 1)
    return services


def start(site, services):
    """The processes, by the name of their service. `site.env` becomes the web server's."""
    ports = {"8000": str(free_port()), "6379": str(free_port())}
    caddyfile = site.folder / "Caddyfile"

    def local(text):
        text = re.sub(r"\b(web|redis):(?=\d)", "127.0.0.1:", text).replace("/etc/caddy/Caddyfile", str(caddyfile))
        return re.sub(r"(?<![\w/-])(8000|6379)\b", lambda match: ports[match[1]], text)

    caddyfile.write_text(LOCAL_CADDY + local((DEPLOY / "Caddyfile").read_text()))
    base, started = site.env, {}
    for service in sorted(services, key=lambda service: service.name == "web"):
        own = {
            name: local(value) for name, value in service.env.items() if name not in ("DATABASE_URL", "FLEETCARE_DATA")
        }
        site.env = base | own | dict.fromkeys(("XDG_DATA_HOME", "XDG_CONFIG_HOME"), str(site.folder))
        program, *arguments = map(local, service.command)
        if program == "redis-server":
            command = [program, *arguments, "--bind", "127.0.0.1"]
        else:
            command = [PROGRAMS / Path(program).name, *arguments]
        started.setdefault(service.name, []).append(site.start_program(command))
    return started

"""Installs Fleetcare into .venv beside this file, with no need of make. Any Python from 3.5 can run it."""

import argparse
import os
import struct
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

HERE = Path(__file__).resolve().parent
OLDEST, NEWEST = (3, 11), (3, 14)
STARTUP = "Microsoft/Windows/Start Menu/Programs/Startup"


def refusal(version: "tuple[int, ...]", bits: int, platform: str) -> str:
    """Empty if this Python will do. For the others, the scientific libraries have no ready-made packages."""
    if OLDEST <= version <= NEWEST and bits == 64 and platform != "win-arm64":
        return ""
    message = "Fleetcare needs a 64-bit Python from {}.{} to {}.{}, and this is a {}-bit Python {}.{} ({}).\n"
    advice = "Install such a one from python.org, and run this again with it. On Windows: py -V:3.11 install.py"
    return message.format(*OLDEST, *NEWEST, bits, *version, platform) + advice


def startup_script(program: Path, host: str) -> str:
    """Code page 65001 lets the paths hold Persian."""
    lines = ["@echo off", "chcp 65001 >nul"]
    if os.environ.get("FLEETCARE_DATA"):
        lines.append('set "FLEETCARE_DATA={}"'.format(Path(os.environ["FLEETCARE_DATA"]).resolve()))
    lines.append('start "Fleetcare" /min "{}" serve --host {}'.format(program, host))
    return "".join(line.replace("%", "%%") + "\r\n" for line in lines)


def main() -> None:
    parser = argparse.ArgumentParser(description="Install Fleetcare into .venv.")
    parser.add_argument("--start-with-windows", action="store_true", help="serve whenever this user signs in")
    parser.add_argument("--host", default="127.0.0.1", help="for that server; 0.0.0.0 lets other computers in")
    options = parser.parse_args()
    reason = refusal(sys.version_info[:2], 8 * struct.calcsize("P"), sysconfig.get_platform())
    if reason:
        sys.exit(reason)
    if options.start_with_windows and os.name != "nt":
        sys.exit("This is not Windows. docs/operations.md says how to start Fleetcare with systemd.")
    programs = HERE / ".venv" / ("Scripts" if os.name == "nt" else "bin")
    print("Installing Fleetcare. This needs the internet, and takes a few minutes.", flush=True)
    venv.create(HERE / ".venv", with_pip=True, symlinks=os.name != "nt")
    pip = [str(programs / "python"), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "--constraint", "constraints.txt", "."], cwd=str(HERE)):
        sys.exit("Fleetcare was not installed. Check the connection, stop Fleetcare if it is running, and try again.")
    if options.start_with_windows:
        script = Path(os.environ["APPDATA"], STARTUP, "Fleetcare.cmd")
        script.parent.mkdir(parents=True, exist_ok=True)
        script.write_bytes(startup_script(programs / "fleetcare.exe", options.host).encode())
        print("Fleetcare will start whenever you sign in. To stop that, delete {}".format(script))
    print("Installed. Try it with: {} demo".format(programs / "fleetcare"))


if __name__ == "__main__":
    main()

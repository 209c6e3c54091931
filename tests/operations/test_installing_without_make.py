from pathlib import PureWindowsPath

import pytest

import install


@pytest.mark.parametrize(
    ("version", "bits", "platform", "said"),
    [
        ((3, 15), 64, "win-amd64", "64-bit Python 3.15"),
        ((3, 11), 32, "win32", "32-bit Python 3.11"),
        ((3, 8), 64, "linux-x86_64", "Python 3.8"),
    ],
)
def test_a_python_that_will_not_do_is_named_with_the_ones_that_will(version, bits, platform, said):
    refusal = install.refusal(version, bits, platform)
    assert said in refusal and "from 3.11 to 3.14" in refusal
    assert not install.refusal((3, 11), 64, "win-amd64")


def test_the_startup_script_serves_the_same_data_from_a_path_with_spaces_and_percent_signs(monkeypatch, tmp_path):
    monkeypatch.setenv("FLEETCARE_DATA", str(tmp_path))
    script = install.startup_script(PureWindowsPath(r"C:\100% mine\fleetcare.exe"), "0.0.0.0")
    assert f'"FLEETCARE_DATA={tmp_path}"' in script
    assert script.endswith('"C:\\100%% mine\\fleetcare.exe" serve --host 0.0.0.0\r\n')

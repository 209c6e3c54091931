import gzip
import os
import re

import pytest
from django.templatetags.static import static

from maintenance.config import chart_library

GZIP = {"Accept-Encoding": "gzip, br"}


@pytest.fixture
def folder(settings, tmp_path):
    settings.STATICFILES_DIRS = [tmp_path]
    return tmp_path


def test_a_file_named_by_its_content_is_compressed_and_kept_for_a_year(client):
    url = static("shop/shop.js")
    response = client.get(url, headers=GZIP)
    assert re.fullmatch(r"/static/shop/shop\.[0-9a-f]{12}\.js", url)
    assert response["Cache-Control"] == "public, max-age=31536000, immutable"
    assert response["Content-Type"] == "text/javascript; charset=utf-8"
    assert gzip.decompress(response.content) == client.get(url).content


def test_a_changed_file_gets_a_new_name_and_its_old_names_are_not_kept(client, folder):
    (folder / "a.js").write_text("one")
    before = static("a.js")
    (folder / "a.js").write_text("two")
    os.utime(folder / "a.js", (1, 1))
    assert static("a.js") != before
    for url in (before, "/static/a.js"):
        response = client.get(url)
        assert (response.content, response["Cache-Control"]) == (b"two", "no-cache")
        assert client.get(url, headers={"If-None-Match": response["ETag"]}).status_code == 304


def test_what_a_style_sheet_loads_is_named_by_content_too(client):
    assert static("admin/css/widgets.css") in client.get(static("admin/css/forms.css")).text


@pytest.mark.parametrize("path", ["", "shop/", "shop/none.js", "../config/settings.py", "shop/../../urls.py", "%00.js"])
def test_nothing_else_is_served(client, db, path):
    assert client.get(f"/static/{path}").status_code == 404


def test_pages_are_compressed(client, db):
    assert b"</html>" in gzip.decompress(client.get("/admin/login/", headers=GZIP).content)


def test_the_chart_library_has_only_the_kinds_that_pages_draw(client):
    script = client.get(static(chart_library.NAME)).text
    assert set(re.findall(r'moduleType:"trace",name:"(\w+)"', script)) == {"scatter", "bar"}
    assert "Licensed under the MIT license" in script


def test_a_chart_library_that_is_laid_out_otherwise_stays_whole():
    assert chart_library.trimmed("window.Plotly = {};") == "window.Plotly = {};"

import pytest

from maintenance.exchange import reading


@pytest.fixture
def read(tmp_path):
    """The first sheet of a file with this content, whose header is the row that names a machine."""

    def read(content, name="log.csv", **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return reading.open_sheets(path, is_header=lambda cells: "machine" in cells, **options)[0]

    return read

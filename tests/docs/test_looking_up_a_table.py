from tests.docs import table_reference


def test_the_reference_says_what_the_tables_declare():
    written = table_reference.PAGE.read_text(encoding="utf-8")
    assert written == table_reference.page(), "Run: python -m tests.docs.table_reference"

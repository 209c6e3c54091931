from tests.docs import report_reference


def test_the_reference_says_what_the_types_declare():
    written = report_reference.PAGE.read_text(encoding="utf-8")
    assert written == report_reference.page(), "Run: python -m tests.docs.report_reference"

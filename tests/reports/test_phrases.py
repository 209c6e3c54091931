import pytest

from maintenance.reports.components import between, listed


@pytest.mark.parametrize(("names", "said"), [("AB", "A, B"), ("ABC", "A, B, C"), ("ABCD", "A, B and 2 more")])
def test_a_long_list_ends_with_how_many_are_left(names, said):
    assert listed(names, most=2) == said


@pytest.mark.parametrize(
    ("interval", "said"), [((0.1234, 1234.5), "0.123 to 1,235"), ((3, 3), "3"), ((3, None), "over 3"), (None, "—")]
)
def test_a_range_says_what_is_known_of_its_ends(interval, said):
    assert between(interval) == said

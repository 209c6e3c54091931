import shlex

import pytest

from tests.docs.test_following_the_manual import blocks
from tests.processes import CHECKOUT
from tests.undated import analyze


@pytest.mark.parametrize("study", ["harvesters", "combines", "trucks", "tractors", "workshop"])
def test_a_guides_command_prints_the_figures_that_it_shows(study, tmp_path):
    guide = CHECKOUT / "docs" / "studies" / f"{study}.md"
    _fleetcare, _analyze, table, flag, page = shlex.split(blocks(guide, "sh")[0])
    assert (CHECKOUT / table).read_text(encoding="utf-8").startswith(blocks(guide, "csv")[0])

    printed = " ".join(analyze(CHECKOUT / table, flag, tmp_path / page).split())

    shown = [" ".join(line.split()) for block in blocks(guide, "text") for line in block.splitlines()]
    assert len(shown) > 5
    assert [line for line in shown if line not in printed] == []
    assert 'class="chart"' in (tmp_path / page).read_text(encoding="utf-8")

import math
import re
from dataclasses import replace

import numpy as np
import pytest
from django.utils import translation
from hypothesis import given, settings
from hypothesis import strategies as st

from analytics.errors import NotEnoughData
from analytics.hazards.rows import Covariate
from maintenance.analyses.hazards.analysis import ANALYSIS
from maintenance.analyses.hazards.page import effects, machines
from maintenance.analyses.hazards.result import Hazards
from maintenance.analyses.hazards.what_if import what_if
from maintenance.analyses.hazards.words.effects import effect_sentences
from maintenance.refits.messages import reason_text
from maintenance.refits.parts import failure, lacking
from maintenance.reports.rendering import section_html
from maintenance.reports.summary import findings
from tests.mine import section_of, simulated_rows, simulated_section, store_section
from tests.results import made_up, report_of

TAB = "/fleets/main/hazards/"


def effect_of(ratio, low, high, level=None, **facts):
    row = {"covariate": "haul", "level": level, "time_coefficient": None, "coefficient": math.log(ratio)}
    row["coefficient_interval"] = [math.log(low), math.log(high)]
    facts = {"built_in": False, "source": "period", "missing_share": 0, "unit": "", "kept": True} | facts
    [sentence] = effect_sentences(made_up(Hazards, effects=[row], covariates={"haul": facts}))
    return "{change} — {effect} {note}".format(**sentence._asdict()).strip()


def test_a_ratio_reads_as_a_sentence():
    assert effect_of(1.65, 1.4, 1.95, "uphill", levels=["level", "uphill"]) == (
        "haul: uphill, against level — 65% more failures, likely between 40% and 95%."
    )
    assert effect_of(0.8**0.001, 0.7**0.001, 0.9**0.001, limits=[18e3, 22e3], step=1000, unit="kg") == (
        "haul, each 1,000 kg more — 20% fewer failures, likely between 10% and 30%."
    )
    assert effect_of(3, 2, 4.5, limits=[0, 1], step=1, source="failure", missing_share=0.2) == (
        "haul: 1, against 0 — 3 times as many failures, likely between 2 and 4.5 times. "
        "Weaker evidence: it was recorded only when machines failed. Unknown for 20% of the hours."
    )


def test_the_ratio_for_one_kilogram_does_not_read_as_one():
    section = simulated_section()
    section["effects"][0] |= {"coefficient": 0.000171, "hazard_ratio": math.exp(0.000171)}
    section = Hazards.read(section)

    assert effects.coefficients(section, section.effects, "").rows[0][3] == "1.00017"


def test_the_tab_gives_the_findings_their_caveats_and_the_trail(client_as):
    store_section(simulated_section())

    page = client_as("viewer").get(TAB).text

    for words in ("fewer failures, likely", "not proof of cause", "6 machines says little about θ", "Chosen: MPHM"):
        assert words in page


def test_the_form_answers_from_the_stored_fit(client_as):
    section = simulated_section()
    store_section(section)
    expected = what_if(Hazards.read(section), {"slope": 2}, "DT-1", 10, [20]).reliability[0]

    page = client_as("viewer").get(TAB, {"z.slope": "۲", "machine": "DT-1", "start_hours": 10, "hours": 20}).text

    assert f"running 20 h without a failure is {expected:.0%}" in page


@pytest.mark.parametrize(
    ("query", "words"),
    [({"z.slope": 9}, "from 0 to 2"), ({"hours": 0}, "Enter hours from"), ({"machine": "X"}, "valid choice")],
)
def test_the_form_says_what_is_wrong(client_as, query, words):
    store_section(simulated_section())

    page = client_as("viewer").get(TAB, query).text

    assert words in page and "without a failure is" not in page


def test_a_fleet_with_no_fit_gets_the_reason_and_no_form(client_as):
    store_section({"status": "not_enough_data", "section": "hazards", "reason": "one_machine", "details": {}})

    page = client_as("viewer").get(TAB, {"hours": 8}).text

    assert "nothing to compare" in page and "What if" not in page


def test_another_company_cannot_open_the_tab(client_as, other_company):
    store_section(simulated_section())

    assert client_as("owner", other_company).get(TAB).status_code == 404


def test_other_pages_get_the_riskiest_machines_and_one_machines_tiles():
    section = Hazards.read(simulated_section())
    first = max(section.watch_list.rows, key=lambda row: row.chances[0])
    failed = Hazards.of(section, frailties=failure(), watch_list=failure())

    assert machines.watch_table(section).rows[0][0] == first.machine
    assert list(machines.machine_tiles(section, first.machine))[1].value == f"{first.chances[0]:.0%}"
    assert (machines.watch_table(failed), list(machines.machine_tiles(failed, first.machine))) == (None, [])


def awkward_covariate(rng, rows, kind):
    count, levels = len(rows.failed), ("<b>a</b>", "b", "50%", "d")
    values = {
        "huge": 2e4 + rng.normal(size=count) + 2 * rows.failed,
        "tiny": 1e-9 * (rng.random(count) + rows.failed),
        "rare": rng.random(count) < 0.02,
        "outlier": rng.standard_cauchy(count) ** 3,
        "time": rows.stop_age - rows.repaired_age,
        "gaps": np.where(rng.random(count) < 0.6, np.nan, rng.random(count) + rows.failed),
        "category": np.minimum(rng.geometric(0.7 - 0.3 * rows.failed) - 1, 3),
        "category of machines": rows.machine % 3,
        "empty": np.full(count, np.nan),
    }[kind]
    return Covariate(f"<i>{kind}", values.astype(float), levels if "category" in kind else None)


KINDS = ["huge", "tiny", "rare", "outlier", "time", "gaps", "category", "category of machines", "empty"]


@settings(max_examples=25)
@given(
    st.sampled_from([1, 2, 5, 30]),
    st.sampled_from([500, 1200, 6000]),
    st.booleans(),
    st.lists(st.sampled_from(KINDS), unique=True, max_size=4),
    st.sampled_from(["en", "fa"]),
)
def test_awkward_records_get_a_whole_page_or_a_plain_reason(count, hours, by_age, kinds, language):
    rng = np.random.default_rng(count + hours)
    rows = simulated_rows(machines=count, hours=hours / count, by_age=by_age, effects={"slope": -0.5})
    rows = replace(rows, covariates=[*(awkward_covariate(rng, rows, kind) for kind in kinds), *rows.covariates])
    try:
        section = section_of(rows, by_age)
    except NotEnoughData as lack:
        reason = reason_text(lacking(lack, "hazards"))
        assert "not yet enough" not in reason
        return

    report = report_of(hazards=section)
    with translation.override(language):
        page, lines = section_html("hazards", report), findings(ANALYSIS, report)

    assert not [name for name, part in section.items() if isinstance(part, dict) and part.get("status") == "failed"]
    assert None not in [*section["hazard_ratios"].values(), *what_if(report.section(Hazards), {}).reliability]
    assert not re.search(r"\b(nan|inf|None(?! of))\b", page + "\n".join(lines))
    assert "<i>" not in page and "<b>" not in page

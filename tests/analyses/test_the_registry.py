import re
from collections import Counter

from maintenance.api.report_types import WholeReport
from maintenance.api.result_schemas import schema_of
from maintenance.refits.analysis import analyses
from maintenance.refits.messages import all_caveats
from maintenance.refits.types import Result
from tests.processes import CHECKOUT


def subclasses(kind):
    return {inner for each in kind.__subclasses__() for inner in (each, *subclasses(each))}


def test_no_two_analyses_give_one_code_different_words():
    for kind in ("assumptions", "reasons"):
        codes = Counter(code for caveats in all_caveats() for code in getattr(caveats, kind))
        assert codes.most_common(1)[0][1] == 1, codes.most_common(1)


def test_no_two_results_share_the_name_by_which_the_schema_knows_them():
    ours = {
        kind for kind in subclasses(Result) if kind.__module__.startswith("maintenance") and kind is not WholeReport
    }
    names = Counter(kind.__name__ for kind in ours if not kind.__name__.startswith("_"))
    assert names.most_common(1)[0][1] == 1, names.most_common(1)


def test_the_schema_leaves_only_the_details_of_a_sentence_open():
    def open_places(schema, place):
        if schema.get("$ref", "").endswith("JsonValue"):
            yield place
        for name, inner in schema.items():
            for each in inner if isinstance(inner, list) else [inner]:
                if isinstance(each, dict):
                    yield from open_places(each, place if name == "additionalProperties" else name)

    schema = schema_of(WholeReport)
    assert {each.result.__name__ for each in analyses().values()} <= schema["$defs"].keys()
    assert set(open_places(schema, "")) == {"details"}


def test_the_shared_apps_name_no_analysis():
    named = re.compile(rf"""["'/:]({"|".join(set(analyses()) - {"reliability"})})["'/:]|maintenance\.analyses""")
    for app in ("refits", "reports", "briefing", "api"):
        for path in [*(CHECKOUT / "maintenance" / app).rglob("*.py"), *(CHECKOUT / "templates" / app).rglob("*.html")]:
            assert not named.search(path.read_text(encoding="utf-8")), path

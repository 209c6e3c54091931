import re
from pathlib import Path

import django
import pytest
from babel.messages import Catalog
from babel.messages.frontend import CommandLineInterface
from django.utils import translation

from tests.translations import CATALOGUE, CHECKOUT, read


def extract(template, *sources):
    command = ["pybabel", "-q", "extract", "-F", CHECKOUT / "pyproject.toml", "-o", template, *sources]
    CommandLineInterface().run([str(word) for word in command])
    return read(template)


@pytest.fixture(scope="module")
def catalogue():
    return read(CATALOGUE)


@pytest.fixture(scope="module")
def marked(tmp_path_factory):
    return extract(tmp_path_factory.mktemp("marked") / "django.pot", CHECKOUT / "maintenance", CHECKOUT / "templates")


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def placeholders(text):
    return set(re.findall(r"%\((\w+)\)", text))


def untranslated(marked, catalogue):
    def translated(message):
        held = catalogue.get(message.id, message.context)
        return held and held.id == message.id and not held.fuzzy and all(forms(held.string))

    return [message.id for message in marked if message.id and not translated(message)]


def test_every_marked_text_has_its_persian(marked, catalogue):
    assert untranslated(marked, catalogue) == [], "Run `make translations`, and translate these."


def test_every_translation_is_used(marked, catalogue):
    unused = [message.id for message in catalogue if message.id and not marked.get(message.id, message.context)]
    assert unused + list(catalogue.obsolete) == [], "Run `make translations`."


def test_an_empty_fuzzy_or_half_done_entry_is_no_translation():
    catalogue = Catalog()
    catalogue.add("Done", "انجام شد")
    catalogue.add("Empty", "")
    catalogue.add("Fuzzy", "مبهم", flags=["fuzzy"])
    catalogue.add(("Bay", "Bays"), ("جایگاه", ""))
    assert untranslated(catalogue, catalogue) == ["Empty", "Fuzzy", ("Bay", "Bays")]


def test_a_text_with_no_persian_is_noticed_in_code_and_in_templates(tmp_path, catalogue):
    (tmp_path / "view.py").write_text('title = gettext_lazy("Only in this code")')
    (tmp_path / "page.html").write_text(
        '<div>\n    <p>{% translate "Only in this page" %}</p>\n  (it\'s {% blocktranslate count n=2 trimmed %}\n'
        "One {{ x }} {% plural %} Some {{ x }}{% endblocktranslate %}"
    )
    found = untranslated(extract(tmp_path / "django.pot", tmp_path), catalogue)
    assert found == ["Only in this page", ("One %(x)s", "Some %(x)s"), "Only in this code"]


def test_a_translation_is_persian_and_keeps_its_placeholders(catalogue):
    for message in catalogue:
        if message.id:
            english = forms(message.id)[-1]
            for persian in forms(message.string):
                assert not re.search("[يك]", persian.replace("ي و ك", "")), persian
                assert placeholders(persian) <= placeholders(english), english
            assert placeholders(forms(message.string)[-1]) == placeholders(english), english
            if len(re.findall("[a-z]{3,}", re.sub(r"%\(\w+\)", "", english))) > 1:
                assert re.search("[\u0600-\u06ff]", forms(message.string)[-1]), english


def test_babel_objects_only_to_percentages(catalogue):
    """It takes the "% r" of "80% range" for a placeholder, which is why compiling does not heed it."""
    assert [message.id for message, _ in catalogue.check() if not re.search(r"\d% ", forms(message.id)[0])] == []


def test_the_plural_rule_is_that_of_django(catalogue):
    theirs = read(Path(django.__file__).parent / "conf" / "locale" / "fa" / "LC_MESSAGES" / "django.po")
    assert catalogue.plural_forms == theirs.plural_forms


def test_django_serves_the_compiled_catalogue():
    with translation.override("fa"):
        assert translation.gettext("Overhaul") == "تعمیر اساسی"

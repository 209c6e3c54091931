import re

from django.utils import translation

from maintenance.localization import catalogue


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def placeholders(text):
    return set(re.findall(r"%\((\w+)\)", text))


def test_every_marked_text_has_its_persian():
    assert [message.id for message in catalogue.absent(catalogue.marked(), catalogue.translations())] == []


def test_a_text_with_no_persian_is_noticed_in_code_and_in_templates(tmp_path):
    (tmp_path / "view.py").write_text('title = _("Only in this code")')
    (tmp_path / "page.html").write_text(
        '<div>\n    <p>{% translate "Only in this page" %}</p>\n  (it\'s {% blocktranslate count n=2 trimmed %}\n'
        "One {{ x }} {% plural %} Some {{ x }}{% endblocktranslate %}"
    )
    found = [message.id for message in catalogue.absent(catalogue.marked([tmp_path]), catalogue.translations())]
    assert found == ["Only in this page", ("One %(x)s", "Some %(x)s"), "Only in this code"]


def test_a_translation_is_persian_and_keeps_its_placeholders():
    for message in catalogue.translations():
        if message.id:
            english = forms(message.id)[-1]
            for persian in forms(message.string):
                assert not re.search("[يك]", persian.replace("ي و ك", "")), persian
                assert placeholders(persian) <= placeholders(english), english
            assert placeholders(forms(message.string)[-1]) == placeholders(english), english
            if len(re.findall("[a-z]{3,}", re.sub(r"%\(\w+\)", "", english))) > 1:
                assert re.search("[\u0600-\u06ff]", forms(message.string)[-1]), english


def test_django_serves_the_compiled_catalogue():
    with translation.override("fa"):
        assert translation.gettext("Overhaul") == "تعمیر اساسی"

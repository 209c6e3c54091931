from maintenance.records import writing
from maintenance.records.admin import base
from maintenance.records.models import Operator
from tests.operations.visitors import form_fields

LIST = "/admin/records/operator/"


def ask_to_delete_all(client):
    chosen = {"action": "delete_selected", "select_across": "1", "index": "0", "_selected_action": "1"}
    return client.post(LIST, chosen, follow=True).text


def test_more_rows_than_a_form_may_have_fields_are_deleted_but_not_one_added_since(client_as, settings):
    settings.DATA_UPLOAD_MAX_NUMBER_FIELDS = 10
    writing.save(*(Operator(code=f"O-{number}") for number in range(12)))
    manager = client_as("manager")
    question = ask_to_delete_all(manager)
    writing.save(Operator(code="later"))

    assert manager.post(LIST, form_fields(question[question.index("<main") :])).status_code == 302
    assert [each.code for each in Operator.objects.all()] == ["later"]


def test_too_many_at_once_are_refused_with_the_limit(client_as, monkeypatch):
    monkeypatch.setattr(base, "_MOST_DELETED", 2)
    writing.save(*(Operator(code=f"O-{number}") for number in range(3)))

    assert "Delete at most 2 records at once" in ask_to_delete_all(client_as("manager"))

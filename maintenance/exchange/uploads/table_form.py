"""What the user says about a table without dates."""

from collections import Counter
from dataclasses import replace

from django import forms
from django.http import QueryDict
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from maintenance.exchange.options import Options
from maintenance.exchange.tables import TABLES
from maintenance.exchange.undated.shapes import FIELDS, SHAPES
from maintenance.exchange.uploads.findings import Findings
from maintenance.exchange.uploads.names import shape_choices, table_label
from maintenance.localization.numbers import COMMA, POINT

_NOT_READ = "not_read"
_PLAIN = ("table", "since", "decimal_mark", "sheet")


class TableForm(forms.Form):
    """Built from what a check found. `options()` is what it says."""

    def __init__(self, findings: Findings, data: QueryDict | None = None) -> None:
        super().__init__(data, label_suffix="", use_required_attribute=False)
        self._stated, self._checked = Options(**findings["options"]), findings["undated"]
        checked, found = self._checked, ("", _("As the file shows"))
        self._asked = {problem["option"] for problem in checked["problems"]}
        self.initial = {name: getattr(self._stated, name) for name in (*_PLAIN, "failed", "skip_faulty_rows")}
        if "table" in self._asked:
            self._choice(
                "table", _("The file holds"), [(name, str(capfirst(each.label))) for name, each in SHAPES.items()]
            )
        else:
            records = [(name, table_label(name)) for name in TABLES if name != "company"]
            self._choice("table", _("The file holds"), [found, *shape_choices(), *records])
        if checked["statuses"]:
            self.fields["failed"] = forms.MultipleChoiceField(
                label=_("Values that mean a failure"),
                help_text="" if "failed" in self._asked else _("Leave them unticked to read them as above."),
                choices=[(label, label) for label in checked["statuses"]],
                required=False,
                widget=forms.CheckboxSelectMultiple,
            )
        if any(column["use"] == "subsystem" for column in checked["columns"]) and checked["shape"] in (
            None,
            "intervals",
        ):
            whose = [("machine", _("The machine's last failure")), ("subsystem", _("The subsystem's last failure"))]
            self._choice("since", _("Each time runs from"), [found, *whose])
        marks = [(POINT, _("Point: 1.5 is one and a half")), (COMMA, _("Comma: 1,5 is one and a half"))]
        self._choice("decimal_mark", _("Decimal mark"), [found, *marks])
        if len(names := checked.get("sheet_names", [])) > 1:
            self._choice("sheet", _("Sheet"), [found, *zip(names, names, strict=True)])
        if checked.get("skippable") or self._stated.skip_faulty_rows:
            self.fields["skip_faulty_rows"] = forms.BooleanField(
                label=_("Leave out the rows with problems"), required=False
            )
        self._add_columns()

    def _choice(self, name: str, label: str, choices: list[tuple[str, str]]) -> None:
        """A question shows all its answers at once, and none is chosen."""
        asked = name in self._asked
        widget = forms.RadioSelect if asked else forms.Select
        shown = [choice for choice in choices if choice[0] or not asked]
        self.fields[name] = forms.ChoiceField(label=label, choices=shown, required=False, widget=widget)

    def _add_columns(self) -> None:
        uses = {
            "counter": _("Only numbers the rows"),
            "running_total": _("Only adds up another column"),
            "restates": _("Only repeats another column"),
            "group": _("Compared group by group"),
        }
        fields = [(name, str(capfirst(column.field.verbose_name))) for name, column in FIELDS.items()]
        for at, column in enumerate(self._checked["columns"]):
            if column["header"]:
                use = column["use"]
                other = ("", uses.get(use, _("A condition")))
                self._choice(f"column-{at}", column["header"], [other, *fields, (_NOT_READ, _("Not read"))])
                self.initial[f"column-{at}"] = use if use in (*FIELDS, _NOT_READ) else ""

    def questions(self) -> list[forms.BoundField]:
        return [self[name] for name in self.fields if name in self._asked or name == "skip_faulty_rows"]

    def settings(self) -> list[forms.BoundField]:
        return [self[name] for name in (*_PLAIN, "failed") if name in self.fields and name not in self._asked]

    def columns(self) -> list[dict[str, object]]:
        return [
            {**column, "choice": self[f"column-{at}"] if column["header"] else None}
            for at, column in enumerate(self._checked["columns"])
        ]

    def asks_for_machine(self) -> bool:
        return "machine" in self._asked

    def lacks_kinds(self) -> bool:
        return "kinds" in self._asked

    def clean(self) -> None:
        chosen = {name: use for name, use in self.cleaned_data.items() if name.startswith("column-") and use in FIELDS}
        times = Counter(chosen.values())
        for name, use in chosen.items():
            if times[use] > 1:
                self.add_error(name, _("Only one column can hold this."))

    def options(self) -> Options:
        """Only a column that was changed is stated, so that the others are still recognised."""
        given, columns, ignored = self.cleaned_data, dict(self._stated.columns), set(self._stated.ignored)
        headers = {f"column-{at}": column["header"] for at, column in enumerate(self._checked["columns"])}
        changed = [name for name in self.changed_data if name in headers]
        if self.asks_for_machine():  # Leaving the columns as they are says that none does.
            columns["machine"] = ""
        columns |= {self.initial[name]: "" for name in changed if self.initial[name] in FIELDS}
        columns |= {given[name]: headers[name] for name in changed if given[name] in FIELDS}
        ignored -= {headers[name] for name in changed}
        ignored |= {headers[name] for name in changed if given[name] == _NOT_READ}
        if given["table"] in TABLES or (given.get("sheet") or None) != self._stated.sheet:
            return Options(table=given["table"] or None, sheet=given.get("sheet") or None)
        return replace(
            self._stated,
            columns=columns,
            layouts={},
            ignored=sorted(ignored),
            failed=given.get("failed", []) if columns.get("failed") == self._stated.columns.get("failed") else [],
            skip_faulty_rows=given.get("skip_faulty_rows", False),
            table=given["table"] or None,
            since=given.get("since") or None,
            decimal_mark=given["decimal_mark"] or None,
        )

"""The files, and what the user says about them."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import asdict, replace

from django import forms
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.http import QueryDict
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from maintenance.accounts.models.companies import time_zones
from maintenance.exchange import reading
from maintenance.exchange.mapping import field_names
from maintenance.exchange.options import Options
from maintenance.exchange.reading import limits
from maintenance.exchange.tables import TABLES
from maintenance.exchange.uploads.findings import Findings
from maintenance.exchange.uploads.folder import stored_name
from maintenance.exchange.uploads.names import field_labels, shape_choices, table_label
from maintenance.exchange.vocabulary import table_named
from maintenance.localization.dates import DAY_FIRST, MONTH_FIRST, SHORT_JALALI
from maintenance.localization.display import local_digits
from maintenance.localization.fields import CountField, HoursField
from maintenance.localization.numbers import COMMA, POINT
from maintenance.localization.text import unspaced
from maintenance.records.models import Event, Fleet, Workshop

_FORMATS = ("date_order", "decimal_mark", "time_zone", "day_starts", "encoding", "table")
_FLEET = ("fleet", "bays", "hours_per_day")
_ENCODINGS = ("UTF-8", "UTF-16", *(f"Windows-{page}" for page in (1256, 1252, 1250, 1251, 1253, 1254, 1257)))


class _FilesInput(forms.FileInput):
    allow_multiple_selected = True


class _FilesField(forms.FileField):
    def clean(self, data: list[UploadedFile] | None, initial: object = None) -> list[UploadedFile]:
        return [super(_FilesField, self).clean(file, initial) for file in data or (None,)]


class FilesForm(forms.Form):
    files = _FilesField(  # type: ignore[assignment]
        label=gettext_lazy("File"),
        widget=_FilesInput({"accept": ",".join([*reading.SUFFIXES, ".zip"])}),
    )

    def __init__(self, data: QueryDict | None = None, files: MultiValueDict[str, UploadedFile] | None = None) -> None:
        super().__init__(data, files, label_suffix="")
        names = {"limit": limits.FILE_MEGABYTES}
        field = self.fields["files"]
        field.help_text = _("CSV, xlsx, xls or ods, or a zip of a log or an export. At most %(limit)s MB.") % names
        field.widget.attrs["data-most-bytes"] = limits.FILE_MEGABYTES * limits.MEGABYTE
        field.widget.attrs["data-too-large"] = self._too_large = _("Choose at most %(limit)s MB at a time.") % names

    def clean_files(self) -> list[UploadedFile]:
        files = list(self.cleaned_data["files"])
        if sum(file.size for file in files) > limits.FILE_MEGABYTES * limits.MEGABYTE:
            raise ValidationError(self._too_large)
        names = [stored_name(file.name) for file in files]
        named = all(table_named(name.rpartition(".")[0]) and name.lower().endswith(reading.SUFFIXES) for name in names)
        if len(files) > 1 and not (named and len(set(map(str.casefold, names))) == len(names)):
            message = _(
                "Several files go in together only if each is named after a different table, "
                "such as machines.csv and events.csv. Upload these one at a time."
            )
            raise ValidationError(message)
        return files


class ReviewForm(forms.Form):
    """Built from what a check found. `options()` is what it says."""

    def __init__(self, findings: Findings, may_set_fleet: bool, data: QueryDict | None = None) -> None:
        super().__init__(data, label_suffix="", use_required_attribute=False)
        self._stated = Options(**findings["options"])
        self._layouts, self._labels = findings.get("layouts", []), findings.get("labels", [])
        self._doubts = {each["option"]: each for each in findings["obstacles"] if each["option"] in _FORMATS[:2]}
        self.fleets = list(Fleet.objects.values_list("code", flat=True))
        if len(names := findings.get("sheet_names", [])) > 1 or self._stated.sheet:
            sheets = [("", _("Every sheet that fits")), *((name, name) for name in names)]
            self._choice("sheet", _("Sheet to read"), sheets, initial=self._stated.sheet)
        self._add_columns()
        self._add_kinds()
        self._add_formats(one_file=len(self._layouts) <= 1)
        tables = {layout["table"] for layout in self._layouts}
        if tables & {"events", "readings", "machines", "conditions"} and not tables & {"fleets", "workshops"}:
            self._add_fleet(may_set_fleet)
        if "events" in tables:
            self.fields["skip_repeats"] = forms.BooleanField(
                label=_("Count identical rows once"), required=False, initial=self._stated.skip_repeats
            )
        self.initial = {name: getattr(self._stated, name) for name in (*_FORMATS, *_FLEET)}

    def _choice(
        self,
        name: str,
        label: str,
        choices: Iterable[tuple[str, object]],
        initial: str | None = None,
        widget: type[forms.Widget] = forms.Select,
    ) -> None:
        self.fields[name] = forms.ChoiceField(
            label=label, choices=choices, required=False, initial=initial, widget=widget
        )

    def _add_columns(self) -> None:
        for at, layout in enumerate(self._layouts):
            table = TABLES[layout["table"]]
            choices = list(field_labels(table).items())
            for position, column in enumerate(layout["columns"]):
                if column["header"]:
                    covariate = column["covariate"] or (table.open_ended and column["field"])
                    blank = _("A covariate") if covariate else _("Not read")
                    name = f"column-{at}-{position}"
                    self._choice(name, column["header"], [("", blank), *choices], initial=column["field"])

    def _add_kinds(self) -> None:
        stated = {unspaced(label): kind for label, kind in self._stated.kinds.items()}
        for at, each in enumerate(self._labels):
            choices = [*([] if each["usual"] else [("", _("Choose…"))]), *Event.Kind.choices]
            self._choice(
                f"kind-{at}", each["label"], choices, initial=stated.get(unspaced(each["label"]), each["usual"])
            )

    def _add_formats(self, one_file: bool) -> None:
        answers = {
            "date_order": (
                _("Order of dates"),
                [
                    (DAY_FIRST, _("Day first: 03/04 is 3 April")),
                    (MONTH_FIRST, _("Month first: 03/04 is 4 March")),
                    (SHORT_JALALI, _("Short Jalali year first: 98/05/12 is 1398/05/12")),
                ],
            ),
            "decimal_mark": (
                _("Decimal mark"),
                [(POINT, _("Point: 1.5 is one and a half")), (COMMA, _("Comma: 1,5 is one and a half"))],
            ),
        }
        found = ("", _("As the file shows"))
        for name, (label, choices) in answers.items():
            if name in self._doubts:
                readings = [choice for choice in choices if choice[0] != SHORT_JALALI]
                self._choice(name, label, readings, widget=forms.RadioSelect)
            else:
                self._choice(name, label, [found, *choices])
        zones = [("", _("The company's")), *((zone, zone) for zone in time_zones())]
        self._choice("time_zone", _("Time zone of the file"), zones)
        hours = [f"{hour:02}:{minute:02}" for hour in range(1, 13) for minute in (0, 30)]
        self._choice(
            "day_starts",
            _("The log's day starts at"),
            [("", _("Midnight")), *((hour, local_digits(hour)) for hour in hours)],
        )
        self._choice("encoding", _("Text encoding"), [found, *((name, name) for name in _ENCODINGS)])
        if one_file:
            tables = [(name, table_label(name)) for name in TABLES if name != "company"]
            self._choice("table", _("The file holds"), [found, *tables, *shape_choices()])

    def _add_fleet(self, may_set_fleet: bool) -> None:
        usual = self.fleets[0] if len(self.fleets) == 1 else "main"
        self.fields["fleet"] = forms.CharField(
            label=_("Fleet of new machines"),
            required=False,
            max_length=100,
            widget=forms.TextInput({"list": "fleets", "placeholder": usual, "dir": "auto", "autocomplete": "off"}),
        )
        if may_set_fleet:
            hours, bays = Fleet._meta.get_field("hours_per_day"), Workshop._meta.get_field("bays")
            self.fields["hours_per_day"] = HoursField(
                label=_("Working hours a day"), required=False, validators=hours.validators
            )
            self.fields["bays"] = CountField(
                label=_("Bays in its workshop"), required=False, validators=bays.validators, help_text=bays.help_text
            )

    def layouts(self) -> list[dict[str, object]]:
        return [
            {
                "files": layout["files"],
                "table": table_label(layout["table"]),
                "columns": [
                    {**column, "choice": self[f"column-{at}-{position}"] if column["header"] else None}
                    for position, column in enumerate(layout["columns"])
                ],
            }
            for at, layout in enumerate(self._layouts)
        ]

    def kinds(self) -> list[dict[str, object]]:
        return [{**each, "choice": self[f"kind-{at}"]} for at, each in enumerate(self._labels)]

    def lacks_kinds(self) -> bool:
        return any(not self[f"kind-{at}"].value() for at in range(len(self._labels)))

    def questions(self) -> list[dict[str, object]]:
        return [{**doubt, "choice": self[name]} for name, doubt in self._doubts.items()]

    def formats(self) -> list[forms.BoundField]:
        return [self[name] for name in _FORMATS if name in self.fields and name not in self._doubts]

    def states_a_format(self) -> bool:
        return any(field.value() for field in self.formats())

    def fleet_fields(self) -> list[forms.BoundField]:
        return [self[name] for name in ("fleet", "hours_per_day", "bays") if name in self.fields]

    def clean(self) -> None:
        given = self.cleaned_data
        for at in range(len(self._layouts)):
            chosen = {name: field for name, field in given.items() if name.startswith(f"column-{at}-") and field}
            times = Counter(chosen.values())
            for name, field in chosen.items():
                if times[field] > 1:
                    self.add_error(name, _("Only one column can hold this."))
        describes = given.get("bays") is not None or given.get("hours_per_day") is not None
        if describes and len(self.fleets) > 1 and not given.get("fleet"):
            self.add_error("fleet", _("Say which fleet has these hours and bays."))

    def options(self) -> Options:
        given = self.cleaned_data
        layouts = dict(self._stated.layouts)
        for at, layout in enumerate(self._layouts):
            mapping = layouts[layout["key"]] = dict.fromkeys(field_names(TABLES[layout["table"]]), "")
            for position, column in enumerate(layout["columns"]):
                if field := given.get(f"column-{at}-{position}"):
                    mapping[field] = column["header"]
        shown = {unspaced(each["label"]) for each in self._labels}
        kinds = {label: kind for label, kind in self._stated.kinds.items() if unspaced(label) not in shown}
        for at, each in enumerate(self._labels):
            if given[f"kind-{at}"] not in ("", each["usual"]):
                kinds[each["label"]] = given[f"kind-{at}"]
        stated = {name: given[name] for name in (*_FORMATS, *_FLEET) if given.get(name, "") != ""}
        kept = {name: value for name, value in asdict(self._stated).items() if name not in (*_FORMATS, *_FLEET)}
        return replace(
            Options(**kept, **stated),
            layouts=layouts,
            kinds=kinds,
            sheet=given.get("sheet") or None,
            skip_repeats=given.get("skip_repeats", False),
        )

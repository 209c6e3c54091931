"""What a check found, as it is kept in the upload's folder. Drafts outlive an update, so keys are only ever added."""

from typing import Any, NotRequired, TypedDict


class Column(TypedDict):
    header: str
    field: str
    suggested: bool
    covariate: bool
    examples: list[str]


class Layout(TypedDict):
    key: str
    table: str
    files: list[str]
    columns: list[Column]


class Label(TypedDict):
    label: str
    rows: int
    usual: str | None


class Preview(TypedDict):
    headers: list[str]
    rows: list[list[str]]


class CheckedSheet(TypedDict):
    file: str
    table: str
    rows: int
    faulty: int
    preview: NotRequired[Preview]


class Obstacle(TypedDict):
    """A problem that is not one row's."""

    message: str
    file: str | None
    column: str | None
    option: str | None


class Counted(TypedDict):
    """What the pages read of `Summary.as_json`."""

    tables: dict[str, dict[str, int]]
    created: dict[str, list[str]]
    notes: list[str]
    doubts: NotRequired[list[str]]
    language: str
    left_out: int


class TableColumn(TypedDict):
    header: str
    use: str  # Empty while the table is refused, for a column that holds no field.
    examples: list[str]


class CheckedTable(TypedDict):
    """A table without dates. It has no shape while it has problems."""

    shape: str | None
    columns: list[TableColumn]
    rows: list[list[str]]
    statuses: list[str]
    notes: list[str]
    problems: list[Obstacle]
    skippable: NotRequired[bool]
    sheet_names: NotRequired[list[str]]


class Findings(TypedDict, total=False):
    """Empty before a check. Unreadable files give no layouts or labels, and refused ones no summary."""

    id: str
    language: str | None
    layout: str
    remembered: str
    options: dict[str, Any]  # The fields of `Options`, as JSON.
    undated: CheckedTable  # In place of all that follows.
    layouts: list[Layout]
    labels: list[Label]
    summary: Counted
    obstacles: list[Obstacle]
    problems: int
    # How many are listed, where those that are alike count once.
    listed: int
    sheet_names: list[str]
    sheets: list[CheckedSheet]

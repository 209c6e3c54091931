from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Options:
    """What the user says about the files. It holds only JSON values, so it can be stored and sent to a worker."""

    # Field to header. An empty header leaves the field out.
    columns: Mapping[str, str] = field(default_factory=dict)
    # The same for the sheets with one table and one row of headers, by `mapping.layout_key`. It replaces `columns`.
    layouts: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    # Label to kind.
    kinds: Mapping[str, str] = field(default_factory=dict)
    # Which table a single file holds, whatever it is called, or the shape of a table without dates.
    table: str | None = None
    # The only sheet to read.
    sheet: str | None = None
    fleet: str | None = None
    bays: int | None = None
    hours_per_day: float | None = None
    time_zone: str | None = None
    calendar: str | None = None
    date_order: str | None = None
    # Such as 06:00, for a log whose day runs from one morning to the next.
    day_starts: str | None = None
    decimal_mark: str | None = None
    encoding: str | None = None
    # Whether an export may be larger than the limits of a file. Only a command allows that.
    exports_of_any_size: bool = False
    # Import the sound rows and list the others, instead of refusing everything.
    skip_faulty_rows: bool = False
    # Of the rows of a log that are identical, keep the first.
    skip_repeats: bool = False
    # For a table without dates: the values that mean a failure, the headers of columns to leave out, and whether its
    # times run from the last failure of the `machine` or of the `subsystem`.
    failed: Sequence[str] = ()
    ignored: Sequence[str] = ()
    since: str | None = None

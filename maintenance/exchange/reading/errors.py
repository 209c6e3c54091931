"""The two ways in which reading stops."""

from django.utils.translation import gettext as _

from maintenance.localization.dates import DAY_FIRST, MONTH_FIRST
from maintenance.localization.numbers import COMMA, POINT, excerpt


class Unreadable(ValueError):
    """The file cannot be read as a table. The message names the file and says what to do."""


class UnknownEncoding(Unreadable):
    """The user could name it."""


class Ambiguous(ValueError):
    """A column has two readings, and only the user can say which is meant. `index` is the example's row index."""

    def __init__(self, option: str, example: str, index: int) -> None:
        super().__init__(option, example, index)
        self.option = option
        self.example = excerpt(example)
        self.index = index
        self.choices = (DAY_FIRST, MONTH_FIRST) if option == "date_order" else (POINT, COMMA)

    def __str__(self) -> str:
        values = {"example": self.example}
        if self.option == "date_order":
            return _("The file does not show whether “%(example)s” has the day or the month first.") % values
        return _("The file does not show whether “%(example)s” has a decimal mark or a thousands separator.") % values


def encrypted(source: str) -> Unreadable:
    return Unreadable(_("%(file)s is protected by a password. Save a copy without one.") % {"file": source})


def damaged(source: str) -> Unreadable:
    return Unreadable(
        _("%(file)s is damaged, or is not a spreadsheet or a text table. Save it again as xlsx or CSV.")
        % {"file": source}
    )

"""The one way in which an analysis declines to answer."""


class NotEnoughData(ValueError):
    """The data cannot support the analysis.

    `reason` is a stable code that pages translate, and `details` holds the figures that its sentence names.
    The message is for a programmer or a notebook.
    """

    def __init__(self, reason: str, message: str, **details: object) -> None:
        super().__init__(reason, message)  # Both, so that the exception survives pickling.
        self.reason = reason
        self.details = details

    def __str__(self) -> str:
        return str(self.args[1])

"""The opening lines of the two services' files, for a place in Khuzestan."""

METEO = (
    "latitude,longitude,elevation,utc_offset_seconds,timezone,timezone_abbreviation\n"
    "31.3,48.7,20.0,12600,Asia/Tehran,GMT+3:30\n\n"
)


def power(*lines, standard="in LST"):
    header = [
        f"Dates (month/day/year): 02/29/2024 through 03/01/2024 {standard}",
        "Location: latitude  31.3   longitude 48.7 ",
    ]
    return "\r\n".join(["-BEGIN HEADER-", *header, "-END HEADER-", *lines, ""])

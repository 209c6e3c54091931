"""The flags with which the two real logs are read, and a tiny log."""

SUGARCANE = [
    *("--hours-per-day", "24", "--bays", "1"),
    *("--column", "machine=VEICULO", "--column", "subsystem=PROBLEMA"),
    *("--column", "stopped_at=INICIO_PARADA", "--column", "returned_at=TERMINO_PARADA"),
    *("--kind", "Revisão=service", "--kind", "Aguardando=other"),
]
EXCAVATORS = [
    *("--column", "machine=Asset", "--column", "stopped_at=BscStartDate", "--column", "kind=PMType"),
    *("--column", "note=OriginalShorttext", "--column", "cost=Cost"),
    *("--kind", "PM01=failure", "--kind", "PM02=service", "--kind", "PM04=other", "--kind", "PM05=other"),
    *("--kind", "PM06=other", "--kind", "PM13=other"),
]


def write_log(folder):
    """Ten failures of one machine in March 2024, each of three hours."""
    rows = [f"T-1,2024-03-{day:02} 08:00,2024-03-{day:02} 11:00" for day in (1, 3, 4, 8, 9, 13, 16, 17, 22, 25)]
    path = folder / "stops.csv"
    path.write_text("\n".join(["machine,stopped_at,returned_at", *rows]))
    return path

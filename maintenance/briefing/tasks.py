from maintenance.briefing import digest
from maintenance.config.celery import app

# The scheduler sends these itself, and wakes no worker meanwhile.
_MOST_AT_ONCE = 5


@app.task(name="briefing.send_digests")
def send_digests() -> None:
    digest.send_due(_MOST_AT_ONCE)

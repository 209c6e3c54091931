"""Persian and English: letters, digits, numbers, dates and calendars."""

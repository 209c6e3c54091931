"""A fleet's doubtful records: their type in the report, their sentences, and the list as it is now."""

"""Companies, roles, API keys and scoping."""

"""When to service, when to replace and what to stock."""

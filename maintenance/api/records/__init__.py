"""The records as resources: their JSON, their filters, and which of them a key may see."""

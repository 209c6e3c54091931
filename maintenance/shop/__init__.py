"""The clerk's day: the shop board, quick entry, services due, labels and work orders."""

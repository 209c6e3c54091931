"""Restoring backups, and keeping daily ones. `config.archive` writes them, since every command may have to."""

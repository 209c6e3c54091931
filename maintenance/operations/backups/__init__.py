"""Writing backups, keeping daily ones, and restoring them."""

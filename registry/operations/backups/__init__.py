"""Backups: one zip with the database as JSON lines, the stored files and the keys. It fits either database."""

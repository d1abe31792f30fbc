"""SQLite: remembered values, archives and the journal."""

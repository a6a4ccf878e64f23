"""What an installation stands on: its environment, database, backups, guards and output."""

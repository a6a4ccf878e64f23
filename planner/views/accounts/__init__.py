"""Logging in, a person's own account, and the people of a site."""

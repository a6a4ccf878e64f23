"""The week at a glance, and planning it."""

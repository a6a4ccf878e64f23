"""The phone page, which works with no signal."""

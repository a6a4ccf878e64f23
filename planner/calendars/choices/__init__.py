"""The sets of days on which a plan may read an instrument, and what each costs.

`cycles` and `spaced` draft sets from the calendar's own days. `options` lays alert levels over them, adds the readings
that the duties still need, and prices each set against the duties (`situation`, `prices`).
"""

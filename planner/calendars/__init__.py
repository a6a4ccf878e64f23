"""What a calendar means. Plain values and pure functions: no database and no clock.

rule, words, wording, daytext    a calendar, and the ways to write one
alerts, workdays                 when an alert level holds; on which weekdays a reading can be made
duties                           what an instrument owes on each date
breaches                         duties beside readings: due by, breaches, required and short
choices/                         the sets of days that a plan may choose
"""

"""People and their tokens. `planner.access` says what they may do."""

"""One sheet of instruments is enough: the types, devices and ways that it lacks are made from it."""

"""Measured values. They are kept to be checked on the spot and passed on, never to be analysed."""

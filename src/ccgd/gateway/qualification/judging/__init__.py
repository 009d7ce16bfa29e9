"""Verdicts from events, samples and bastidor times. No I/O, and time is passed in."""

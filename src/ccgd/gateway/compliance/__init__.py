"""Verdicts and money from events and samples, and their reports."""

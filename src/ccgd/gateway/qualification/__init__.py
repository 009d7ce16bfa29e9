"""Habilitación tests, reports on activations, and the evidence of both."""

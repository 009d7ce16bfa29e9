"""Protocols and devices behind one vocabulary. Nothing here knows a regulation."""

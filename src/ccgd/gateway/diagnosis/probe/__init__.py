"""Reads a plant's signals once, and points out what looks wrongly mapped. Writes nothing."""

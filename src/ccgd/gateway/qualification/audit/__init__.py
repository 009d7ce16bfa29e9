"""The SRAP and SRAD activations on record, and reports on them."""

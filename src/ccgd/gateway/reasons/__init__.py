"""The gateway's own reasons, by subject. Those of the protocols are with their adapters."""

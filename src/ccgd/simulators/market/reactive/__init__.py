"""A zonal market for additional reactive capacity (P.O. 7.4 §7)."""

"""Additional upward reserve (P.O. 3.9)."""

"""Technical constraints in a zone that produces more than it can export (P.O. 3.2)."""

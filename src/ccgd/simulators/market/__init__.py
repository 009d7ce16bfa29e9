"""The operator's allocation procedures, from bids to commitments and orders."""

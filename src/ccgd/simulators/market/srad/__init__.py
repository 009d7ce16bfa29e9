"""The demand response auction and its activations (P.O. 7.5)."""

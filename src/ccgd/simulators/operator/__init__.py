"""The simulated system operator: its control centres, and the scripts that they play."""

"""What a worker does: each function takes the data folder first, and returns plain data."""

"""What `ccgd doctor`, `ccgd probe` and `ccgd trace` do. Nothing here writes to a plant."""

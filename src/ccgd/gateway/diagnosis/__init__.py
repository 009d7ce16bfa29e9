"""What `ccgd doctor` and `ccgd trace` do. Nothing here writes to a plant."""

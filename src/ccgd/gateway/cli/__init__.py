"""The `ccgd` command."""

"""Example sites, device profiles and sample inputs."""

"""A site among simulators: for the demo, rehearsals and `ccgd simulate`."""

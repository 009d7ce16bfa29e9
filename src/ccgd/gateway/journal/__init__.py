"""Events, their hash chain, and the history of measurements."""

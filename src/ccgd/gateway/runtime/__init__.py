"""The shell around the order core: links, stores and timers, and the process that holds them."""

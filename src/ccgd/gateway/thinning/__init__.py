"""The child process that thins old history, where the site asks for that."""

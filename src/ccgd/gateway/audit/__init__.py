"""The month of a whole site in one document. Every verdict and amount comes from a check."""

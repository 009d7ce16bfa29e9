"""The site file: its model, its checks and its addresses."""

"""CSV and Excel files: the one reader and the one writer."""

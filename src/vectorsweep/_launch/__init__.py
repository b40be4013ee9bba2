"""Starting jobs without the wait for Python's imports. Importing this package is instant."""

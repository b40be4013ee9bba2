"""The built-in models, one a file. Each stands alone, so a copy of it works as a user's own."""

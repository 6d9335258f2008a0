"""The shapes that a case file can name."""

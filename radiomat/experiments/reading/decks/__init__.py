"""Test data inside the input decks of solvers."""

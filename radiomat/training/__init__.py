"""Test curves in, model out."""

"""All that knows Radioss: finding it, cards, command lines, listings and result files."""

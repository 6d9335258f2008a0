"""The isochoric elastic laws, one a file."""

"""Pictures of the deformed body, drawn with NumPy alone: no screen and no GPU."""

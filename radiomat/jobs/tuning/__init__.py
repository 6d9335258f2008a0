"""`--tuned` in a run folder: the first bulk modulus, the verdict on it, and the repeat with a higher one."""

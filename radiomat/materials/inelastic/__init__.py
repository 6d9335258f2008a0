"""The parts that dissipate, and so carry a state. Each has a module here, and a template of the same name."""

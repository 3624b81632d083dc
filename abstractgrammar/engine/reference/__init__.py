"""The reference engine: parsing as deduction in plain Python. Start with `deduction`."""

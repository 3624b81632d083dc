"""A grammar with all that has been learnt of it: its tables, its listing and its rule numbers."""

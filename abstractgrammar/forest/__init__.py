"""The packed forest of a parse, and the derivations in it."""

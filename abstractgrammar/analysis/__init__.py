"""What can be computed from a grammar or a forest, written once for every formalism."""

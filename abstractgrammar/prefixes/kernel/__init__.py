"""The compiled chart for prefixes. `native.pyx` gives an overview, and `chart` wraps it."""

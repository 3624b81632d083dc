"""Pictures and text, one module for each output format."""

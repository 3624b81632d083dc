"""Showing how a parse went: its steps, and why it failed."""

"""Test suites for a grammar."""

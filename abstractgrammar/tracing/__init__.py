"""Traces: a deduction, step by step."""

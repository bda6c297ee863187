"""Correctly rounded digits, each backed by a proven error bound."""

"""A model inside its own arithmetic: its sequences, verdicts and exact values."""

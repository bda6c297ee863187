"""Number types, and the way into and out of them: coefficients in, SymPy results out."""

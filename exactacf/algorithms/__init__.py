"""The algorithms, each written once over any arithmetic.

Polynomials are lists of coefficients, constant term first. ``ar`` and ``ma`` are
phi_1..phi_p and theta_1..theta_q in X_t = sum phi_i X_{t-i} + Z_t + sum theta_j Z_{t-j}.
"""

"""Check other implementations against exact values: where they are wrong, by how much, and why.

>>> from exactacf import verify
>>> verify(lambda ar, ma, max_lag: [1.0] * (max_lag + 1), families=["textbook"]).passed
False
"""

from exactacf.verification.assertion import assert_matches
from exactacf.verification.cases import Case
from exactacf.verification.judging import Result
from exactacf.verification.report import Report
from exactacf.verification.running import verify
from exactacf.verification.storage import StoredCase, export_suite, read_suite
from exactacf.verification.tables import TableReport, verify_table

__all__ = [
    "Case",
    "Report",
    "Result",
    "StoredCase",
    "TableReport",
    "assert_matches",
    "export_suite",
    "read_suite",
    "verify",
    "verify_table",
]

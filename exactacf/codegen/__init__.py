"""Float code from a model: functions to call, and source to export."""

from exactacf.codegen.export import emit_code
from exactacf.codegen.functions import lambdify

__all__ = ["emit_code", "lambdify"]

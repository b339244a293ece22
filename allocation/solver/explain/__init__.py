"""Why a student did not get the courses that they ranked above their own."""

from allocation.solver.explain.explainer import explain
from allocation.solver.explain.reason import Reason, ReasonKind
from allocation.solver.explore.moves import Move

__all__ = ["Move", "Reason", "ReasonKind", "explain"]

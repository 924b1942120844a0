"""A minimisation with linear rows, put together from arrays."""

import copy
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from solver.arrays import Floats, Ints


class Program:
    def __init__(self) -> None:
        self.offset = 0.0
        self.variable_count = 0
        self.row_count = 0
        self._parts: dict[str, list[np.ndarray]] = {
            name: [np.zeros(0)]
            for name in ("cost", "lower", "upper", "integer", "low", "high", "row", "column", "value")
        }

    def add_variables(
        self, cost: Floats, lower: ArrayLike = 0, upper: ArrayLike = 1, integer: ArrayLike = False
    ) -> Ints:
        self._add(cost=cost, lower=lower, upper=upper, integer=integer)
        self.variable_count += len(cost)
        return np.arange(self.variable_count - len(cost), self.variable_count)

    def add_rows(self, count: int, low: ArrayLike = -np.inf, high: ArrayLike = np.inf) -> Ints:
        self._add(low=np.broadcast_to(low, count), high=high)
        self.row_count += count
        return np.arange(self.row_count - count, self.row_count)

    def add_terms(self, rows: ArrayLike, variables: ArrayLike, coefficients: ArrayLike) -> None:
        """Terms for the same row and variable add up."""
        self._add(row=rows, column=variables, value=coefficients)

    def clear_objective(self) -> None:
        self.offset = 0.0
        self._parts["cost"] = [np.zeros(self.variable_count)]

    @property
    def cost(self) -> Floats:
        return np.concatenate(self._parts["cost"])

    def objective(self, values: Floats) -> float:
        return float(self.cost @ values) + self.offset

    def size_of(self, values: Floats) -> float:
        """As the objective, but without terms cancelling."""
        return float(np.abs(self.cost * values).sum()) + abs(self.offset)

    def fixed(self, variables: Ints, values: Floats) -> "Program":
        fixed = self._copy()
        fixed._parts["lower"][0][variables] = fixed._parts["upper"][0][variables] = values
        return fixed

    def relaxed(self) -> "Program":
        """A copy without whole numbers."""
        relaxed = self._copy()
        relaxed._parts["integer"][0][:] = 0
        return relaxed

    def _copy(self) -> "Program":
        other = copy.copy(self)
        other._parts = {name: [np.concatenate(parts)] for name, parts in self._parts.items()}
        return other

    def _add(self, **values: ArrayLike) -> None:
        for name, array in zip(values, np.broadcast_arrays(*values.values()), strict=True):
            self._parts[name].append(array.ravel())

    def arrays(self) -> dict[str, Any]:
        """With the terms sorted by row and variable, one for each pair."""
        arrays: dict[str, Any] = {name: np.concatenate(parts) for name, parts in self._parts.items()}
        width = max(self.variable_count, 1)
        pairs, position = np.unique(
            arrays["row"].astype(np.int64) * width + arrays["column"].astype(np.int64), return_inverse=True
        )
        value = np.bincount(position, arrays["value"], len(pairs))
        pairs = pairs[value != 0]
        terms = {"row": pairs // width, "column": pairs % width, "value": value[value != 0]}
        return arrays | terms | {"integer": arrays["integer"] > 0, "offset": self.offset}

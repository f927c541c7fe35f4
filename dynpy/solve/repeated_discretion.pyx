"""A repeated solver for policy under discretion. Its search runs in Python, and so holds the GIL."""

from cpython.exc cimport PyErr_SetInterrupt

from dynpy.linalg.dense cimport Arena, from_array, to_array
from dynpy.linalg.quadratic cimport QuadraticSolver
from dynpy.solve.repeated cimport RepeatedSolver

from dataclasses import replace

import numpy as np

from dynpy.errors import DynpyError, warn
from dynpy.solve.first_order import solve_first_order
from dynpy.solve.steady_state import find_steady_state


cdef class DiscretionSolver(RepeatedSolver):
    """It fills `parameters`, `levels` and `quadratic.rule` as its base does, and has none of that one's other work."""

    cdef object model, steady, steady_options, options

    def __init__(self, model, steady, steady_options, options):
        structure = model.structure
        self.model, self.steady, self.steady_options, self.options = model, steady, steady_options, options
        self.n, self.parameter_count = len(structure.all_variables), len(structure.parameters)
        self.quadratic = QuadraticSolver(
            self.n, structure.states, structure.forward, len(structure.shocks), options.qz_criterium, ()
        )
        cdef Arena arena = Arena()
        self.arena = arena
        self.parameters, self.levels = arena.copy_doubles(steady.parameters), arena.doubles(self.n)

    cdef bint solve(self) noexcept nogil:
        with gil:
            return self.attempt()

    cdef bint attempt(self) noexcept:
        """No exception can cross the compiled loops that call this."""
        try:
            guess = replace(self.steady, parameters=to_array(self.parameters, self.parameter_count, 1).ravel())
            with np.errstate(all="ignore"):
                steady = find_steady_state(self.model, guess, self.steady_options)
                solution = solve_first_order(self.model, steady, self.options)[1]
            rule = np.hstack([solution.transition, solution.impact])
            from_array(steady.parameters, self.parameter_count, self.parameters)
            from_array(solution.mean, self.n, self.levels)
            from_array(rule, self.n * (self.quadratic.ns + self.quadratic.ne), self.quadratic.rule)
            return True
        except DynpyError:
            pass
        except KeyboardInterrupt:
            PyErr_SetInterrupt()
        except Exception as error:
            warn(f"a point was rejected because its solution failed: {type(error).__name__} {error}")
        return False

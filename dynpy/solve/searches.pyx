"""Run the steady-state block, with the roots that it searches for, without the GIL."""

from cpython.exc cimport PyErr_SetInterrupt
from libc.math cimport isfinite

from dynpy.linalg.dense cimport Arena, from_array, largest, to_array
from dynpy.solve.finder cimport Finder, chain

cdef enum:
    FIRST_CHECKED = 64
    MOST_TRIALS = 20_000_000  # nested searches that all fail must still end


cdef class BlockRunner:
    """Owns its work arrays, so each thread needs its own.

    With `keeps_roots` the searches run until they first succeed, and never again: for when nothing moves them.
    """

    def __init__(self, model, bint keeps_roots=False):
        block = model.structure.steady_state_block
        self.block, self.keeps_roots, self.arena = model.steady_state, keeps_roots, Arena()
        self.sizes = self.block.input_sizes
        self.shared.slots = self.arena.doubles(self.sizes[3])
        self.shared.scratch = self.arena.doubles(max([len(program.steps) for program in model.programs]))
        self.first = chain(model, block.searches if block else (), &self.shared)

    def __call__(self, y, x, p):
        """The variables and then the parameters, or None if a search fails."""
        if (len(y), len(x), len(p)) != self.sizes[:3]:
            raise ValueError(f"the block takes arrays of sizes {self.sizes[:3]}")
        cdef Arena arena = Arena()
        cdef double* out = arena.doubles(self.block.size)
        if not self.run(arena.copy_doubles(y), arena.copy_doubles(x), arena.copy_doubles(p), out):
            return None
        return to_array(out, self.block.size, 1).ravel()

    @property
    def has_formulas(self):
        """Whether the kernels give the answers."""
        return True

    def failure(self):
        """The search to blame, whether its conditions ever had a value, and its starts and bounds."""
        cdef Finder finder = self.first, blamed = None
        while finder is not None:
            if finder.failed:
                blamed, finder = finder, None if finder.had_value else finder.inner
            else:
                finder = finder.following
        return blamed.search, blamed.had_value, to_array(blamed.given, 3, blamed.n).T

    cdef bint run(self, const double* y, const double* x, const double* p, double* out) noexcept nogil:
        self.shared.y, self.shared.x, self.shared.p, self.shared.budget = y, x, p, MOST_TRIALS
        if self.first is not None and not (self.keeps_roots and self.has_roots):
            self.has_roots = self.first.find_all()
            if not self.has_roots:
                return False
        self.block.run(y, x, p, self.shared.slots, out, self.shared.scratch)
        return True


cdef class BackedRunner(BlockRunner):
    """For a block that stands for a steady-state file, which `backing` runs wherever the block gives no answer.

    The file also checks the first answer, and then others at gaps that double. It gives every answer if the
    block is not usable, or once `backing` has ceased to trust it.
    """

    cdef object backing
    cdef bint is_usable
    cdef long long count
    cdef int ny, nx, np_

    def __init__(self, model, bint keeps_roots, backing, bint is_usable):
        BlockRunner.__init__(self, model, keeps_roots)
        self.backing, self.is_usable, self.count = backing, is_usable and backing.is_trusted, FIRST_CHECKED - 1
        self.ny, self.nx, self.np_ = self.sizes[:3]

    @property
    def has_formulas(self):
        return self.is_usable

    cdef bint run(self, const double* y, const double* x, const double* p, double* out) noexcept nogil:
        cdef bint found = self.is_usable and BlockRunner.run(self, y, x, p, out) and isfinite(largest(self.ny, out))
        self.was_backed = False
        if found:
            self.count += 1
            if self.count & (self.count - 1):
                return True
        with gil:
            try:
                return self.ask(y, x, p, out, found)
            except KeyboardInterrupt:
                PyErr_SetInterrupt()
                return False

    cdef bint ask(self, const double* y, const double* x, const double* p, double* out, bint found) except -1:
        values = self.backing(
            to_array(y, self.ny, 1).ravel(),
            to_array(x, self.nx, 1).ravel(),
            to_array(p, self.np_, 1).ravel(),
            to_array(out, self.block.size, 1).ravel() if found else None,
        )
        self.is_usable = self.is_usable and self.backing.is_trusted
        if found and self.is_usable:
            return True
        self.was_backed = True
        if values is None:
            return False
        from_array(values, self.block.size, out)
        return True

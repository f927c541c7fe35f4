"""Sparse LU for block-tridiagonal systems whose block rows all have one pattern.

Block row t is A[t] y[t-1] + B[t] y[t] + C[t] y[t+1]. The blocks are eliminated from the last to the first, as in
the Laffargue-Boucekkine-Juillard method with time reversed, so time and memory grow in step with their number.
Within a block, the pivots follow Markowitz's rule with a threshold.
"""

from libc.math cimport fabs, isfinite
from libc.stdlib cimport calloc, free, realloc

from dynpy.linalg.memory cimport address

import numpy as np

cdef double THRESHOLD = 0.01
cdef double NEGLIGIBLE = 1e-13
cdef int LESSONS = 3  # the order of the columns is searched for in this many blocks, and then kept


cdef struct Pivot:
    # Its multipliers are entries [lower, upper), and the rest of its row [upper, end).
    int row, column
    double inverse
    Py_ssize_t lower, upper, end


cdef struct Lines:
    # The rows, or the columns, of the window. `members` may name entries that have since gone.
    int* members
    int* listed
    int* live


cdef class BlockTridiagonal:
    """`columns` counts through A, B and C side by side. Entries past them are skipped, and repeated ones add.

    Elimination works in a window of two blocks by two. Its halves take turns to hold the present and the earlier block.
    """

    cdef readonly Py_ssize_t undetermined
    cdef int n, count, lessons
    cdef Py_ssize_t blocks, used, room
    cdef object pattern
    cdef int* rows
    cdef int* columns
    cdef int* order
    cdef int* indices
    cdef double* numbers
    cdef double* window
    cdef double* row_sizes
    cdef double* column_sizes
    cdef char* present
    cdef Pivot* pivots
    cdef Lines across, down

    def __cinit__(self, int size, rows, columns):
        cdef size_t n = size
        self.pattern = np.array([rows, columns], dtype=np.intc, order="C")
        self.n, self.count = size, len(rows)
        if (self.pattern < 0).any() or (self.pattern[0] >= size).any():
            raise ValueError("an entry lies outside the blocks")
        self.rows = <int*>address(self.pattern)
        self.columns = self.rows + self.count
        self.order = <int*>zeros(n * sizeof(int))
        self.window = <double*>zeros(4 * n * n * sizeof(double))
        self.present = <char*>zeros(4 * n * n)
        self.row_sizes = <double*>zeros(2 * n * sizeof(double))
        self.column_sizes = self.row_sizes + n
        make_lines(&self.across, n)
        make_lines(&self.down, n)
        for k in range(size):
            self.order[k] = k

    def __dealloc__(self):
        free(self.order)
        free(self.window)
        free(self.present)
        free(self.row_sizes)
        free(self.across.members)
        free(self.down.members)
        free(self.indices)
        free(self.numbers)
        free(self.pivots)

    def factor(self, values):
        """`values` has a row for each block. False if one that the system uses is not finite.

        An unknown with no pivot stays at zero, and an equation is left out. `undetermined` is then the place of such an
        unknown in the flattened solution, and otherwise -1.
        """
        values = np.ascontiguousarray(values, dtype=float)
        if values.ndim != 2 or values.shape[1] != self.count:
            raise ValueError(f"each block needs {self.count} values")
        cdef const double* given = <const double*>address(values)
        cdef Py_ssize_t t, blocks = len(values)
        cdef int k, block
        self.blocks, self.used, self.undetermined = 0, 0, -1
        for t in range(blocks):
            for k in range(self.count):
                if not isfinite(given[t * self.count + k]):
                    block = self.columns[k] // self.n
                    if block == 1 or (block == 0 and t > 0) or (block == 2 and t < blocks - 1):
                        return False
        self.pivots = <Pivot*>resized(self.pivots, blocks * self.n * sizeof(Pivot))
        for t in range(blocks - 1, -1, -1):
            self.load(given + t * self.count, t)
            self.eliminate_block(t)
        self.blocks = blocks
        return True

    def solve(self, right):
        """Both `right` and the solution have a row for each block."""
        work = np.array(right, dtype=float, order="C")
        if work.shape != (self.blocks, self.n):
            raise ValueError("the right-hand side does not fit the factors")
        solution = np.zeros_like(work)
        cdef double* all_b = <double*>address(work)
        cdef double* all_y = <double*>address(solution)
        cdef double* b
        cdef double* y
        cdef const Pivot* pivot
        cdef Py_ssize_t t, k, e
        cdef double value
        with nogil:
            for t in range(self.blocks - 1, -1, -1):
                b = all_b + t * self.n
                for k in range(self.n):
                    pivot = self.pivots + t * self.n + k
                    value = b[pivot.row]
                    for e in range(pivot.lower, pivot.upper):
                        b[self.indices[e]] -= self.numbers[e] * value
            for t in range(self.blocks):
                b, y = all_b + t * self.n, all_y + t * self.n
                for k in range(self.n - 1, -1, -1):
                    pivot = self.pivots + t * self.n + k
                    value = b[pivot.row]
                    for e in range(pivot.upper, pivot.end):
                        value -= self.numbers[e] * y[self.indices[e]]
                    y[pivot.column] = value * pivot.inverse
        return solution

    cdef inline void add(self, int row, int column, double value) noexcept nogil:
        cdef Py_ssize_t place = 2 * <Py_ssize_t>self.n * row + column
        if self.present[place]:
            self.window[place] += value
        else:
            self.present[place], self.window[place] = True, value
            enlist(&self.across, self.n, row, column)
            enlist(&self.down, self.n, column, row)

    cdef inline bint take(self, int row, int column, double* value) noexcept nogil:
        """Remove an entry from the window, if it is there."""
        cdef Py_ssize_t place = 2 * <Py_ssize_t>self.n * row + column
        if not self.present[place]:
            return False
        self.present[place], value[0] = False, self.window[place]
        self.across.live[row] -= 1
        self.down.live[column] -= 1
        return True

    cdef void load(self, const double* values, Py_ssize_t t) noexcept nogil:
        """Bring in A[t], B[t] and C[t-1], and note the sizes by which pivots are compared."""
        cdef int n = self.n, own = n * (t & 1), other = n - own, k, row, column
        cdef double size
        for k in range(2 * n):
            self.row_sizes[k] = 0.0
        for k in range(self.count):
            row, column = self.rows[k], self.columns[k]
            if column < 3 * n and isfinite(values[k]):
                self.row_sizes[row] = max(self.row_sizes[row], fabs(values[k]))
        for k in range(self.count):
            row, column = self.rows[k], self.columns[k]
            if n <= column < 2 * n and values[k] != 0:
                self.add(own + row, own + column - n, values[k])
                size = fabs(values[k]) / self.row_sizes[row]
                self.column_sizes[column - n] = max(self.column_sizes[column - n], size)
            elif t > 0 and column < n and values[k] != 0:
                self.add(own + row, other + column, values[k])
            elif t > 0 and 2 * n <= column < 3 * n and values[k - self.count] != 0:
                self.add(other + row, own + column - 2 * n, values[k - self.count])

    cdef int eliminate_block(self, Py_ssize_t t) except -1:
        cdef int n = self.n, own = n * (t & 1), k, row
        cdef Pivot* pivot
        for k in range(n):
            if self.used + 4 * n > self.room:
                self.room += self.room // 2 + 8 * n
                self.indices = <int*>resized(self.indices, self.room * sizeof(int))
                self.numbers = <double*>resized(self.numbers, self.room * sizeof(double))
            if self.lessons < LESSONS:
                self.bring_cheapest_column(k, own)
            pivot = self.pivots + t * n + k
            pivot.column = self.order[k]
            row = self.choose_row(own + pivot.column, own)
            if row < 0:
                self.undetermined = t * n + pivot.column
            self.eliminate(pivot, row, own)
        for row in range(own, own + n):
            self.move_row(row, False)
        self.lessons = min(self.lessons + 1, LESSONS)
        return 0

    cdef void bring_cheapest_column(self, int k, int own) noexcept nogil:
        """Put in place `k` of the order the column whose pivot would fill least."""
        cdef int place, best = k, column, row
        cdef Py_ssize_t cost, least = -1
        for place in range(k, self.n):
            column = own + self.order[place]
            row = self.choose_row(column, own)
            if row >= 0:
                cost = <Py_ssize_t>(self.down.live[column] - 1) * (self.across.live[row] - 1)
                if least < 0 or cost < least:
                    best, least = place, cost
                if cost == 0:
                    break
        self.order[k], self.order[best] = self.order[best], self.order[k]

    cdef int choose_row(self, int column, int own) noexcept nogil:
        """The shortest row of this block whose entry is not far below the largest, or -1."""
        cdef const int* members = members_of(&self.down, self.n, column)
        cdef int k, row, best = -1
        cdef double top = 0.0
        for k in range(self.down.listed[column]):
            top = max(top, self.weight(members[k], column, own))
        if top > NEGLIGIBLE * self.column_sizes[column - own]:
            for k in range(self.down.listed[column]):
                row = members[k]
                if best < 0 or self.across.live[row] < self.across.live[best]:
                    if self.weight(row, column, own) >= THRESHOLD * top:
                        best = row
        return best

    cdef inline double weight(self, int row, int column, int own) noexcept nogil:
        cdef Py_ssize_t place = 2 * <Py_ssize_t>self.n * row + column
        if own <= row < own + self.n and self.present[place]:
            return fabs(self.window[place]) / self.row_sizes[row - own]
        return 0.0

    cdef void eliminate(self, Pivot* pivot, int row, int own) noexcept nogil:
        """With no `row`, the column is only removed."""
        cdef int n = self.n, column = own + pivot.column, k
        cdef const int* members = members_of(&self.down, n, column)
        cdef Py_ssize_t e
        cdef double value = 0.0
        pivot.row, pivot.inverse, pivot.lower = 0, 0.0, self.used
        if row >= 0:
            self.take(row, column, &value)
            pivot.row, pivot.inverse = row - own, 1 / value
        for k in range(self.down.listed[column]):
            if self.take(members[k], column, &value) and row >= 0 and value != 0:
                self.keep(members[k], value * pivot.inverse)
        self.down.listed[column] = 0
        pivot.upper = self.used
        if row >= 0:
            self.move_row(row, True)
        pivot.end = self.used
        for e in range(pivot.lower, pivot.upper):
            self.subtract(self.indices[e], self.numbers[e], pivot.upper, pivot.end)
        # From now on an index counts from the start of this block, so the earlier block's are negative.
        for e in range(pivot.lower, pivot.end):
            self.indices[e] -= own if own or self.indices[e] < n else 2 * n

    cdef inline void subtract(self, int row, double multiple, Py_ssize_t start, Py_ssize_t end) noexcept nogil:
        """Take a multiple of some kept entries from a row. Most of the time goes here."""
        cdef double* values = self.window + 2 * <Py_ssize_t>self.n * row
        cdef const char* present = self.present + 2 * <Py_ssize_t>self.n * row
        cdef const int* columns = self.indices
        cdef const double* numbers = self.numbers
        cdef Py_ssize_t e
        for e in range(start, end):
            if present[columns[e]]:
                values[columns[e]] -= multiple * numbers[e]
            else:
                self.add(row, columns[e], -multiple * numbers[e])

    cdef void move_row(self, int row, bint kept) noexcept nogil:
        """Take a row out of the window, into the factors or nowhere."""
        cdef const int* members = members_of(&self.across, self.n, row)
        cdef int k
        cdef double value = 0.0
        for k in range(self.across.listed[row]):
            if self.take(row, members[k], &value) and kept and value != 0:
                self.keep(members[k], value)
        self.across.listed[row] = 0

    cdef inline void keep(self, int index, double number) noexcept nogil:
        self.indices[self.used], self.numbers[self.used] = index, number
        self.used += 1


cdef int make_lines(Lines* lines, size_t n) except -1:
    """A line stays for two blocks, in which it can meet three blocks' worth of others."""
    lines.members = <int*>zeros((6 * n * n + 4 * n) * sizeof(int))
    lines.listed = lines.members + 6 * n * n
    lines.live = lines.listed + 2 * n
    return 0


cdef inline int* members_of(const Lines* lines, Py_ssize_t n, int line) noexcept nogil:
    return lines.members + 3 * n * line


cdef inline void enlist(Lines* lines, int n, int line, int member) noexcept nogil:
    members_of(lines, n, line)[lines.listed[line]] = member
    lines.listed[line] += 1
    lines.live[line] += 1


cdef void* zeros(size_t size) except NULL:
    cdef void* memory = calloc(size + 1, 1)
    if memory == NULL:
        raise MemoryError
    return memory


cdef void* resized(void* old, size_t size) except NULL:
    cdef void* memory = realloc(old, size + 1)
    if memory == NULL:
        raise MemoryError
    return memory

# Solves the linear system of one strongly connected component by sparse Gaussian elimination. The
# factorisation is like LU, but uses the Kleene star of each pivot, so rows are never subtracted.

cdef struct Link:
    WeightEntropy factor
    int target


@cython.final
cdef class Factors:
    """A factorised system: each node's links, once the nodes before it have been eliminated."""

    cdef vector[WeightEntropy] loops  # the Kleene star of each node's loop
    cdef vector[Link] onward, backward  # to later nodes, and to earlier ones
    cdef vector[int] onward_at, backward_at

    cdef int solve(self, WeightEntropy* values, int* nodes) except -1 nogil:
        """Replace the value that enters each node by the sum over all paths to it."""
        cdef int size = self.loops.size(), place, i
        cdef int64_t work = 0
        cdef WeightEntropy value
        cdef Link* link
        for place in range(size):
            if values[nodes[place]].mantissa:
                value = normalised(values[nodes[place]])
                for i in range(self.onward_at[place], self.onward_at[place + 1]):
                    link = &self.onward[i]
                    add_to(&values[nodes[link.target]], product(value, link.factor))
                spend(&work, self.onward_at[place + 1] - self.onward_at[place])
        for place in range(size - 1, -1, -1):
            value = normalised(product(normalised(values[nodes[place]]), self.loops[place]))
            values[nodes[place]] = value
            for i in range(self.backward_at[place], self.backward_at[place + 1]):
                link = &self.backward[i]
                add_to(&values[nodes[link.target]], product(value, link.factor))
        return 0


@cython.final
cdef class Elimination:
    """Computes `Factors` row by row: `enter` each link of a node, and then call `end_row`."""

    cdef vector[WeightEntropy] row  # by target
    cdef int place  # the index of the current node
    cdef priority_queue[int] earlier  # its earlier targets, negated to make a min-heap
    cdef vector[int] later
    cdef int64_t work

    cdef int begin(self, int size, Factors factors) except -1 nogil:
        self.row.assign(size, zero_value())
        self.place = 0
        factors.loops.clear()
        factors.onward.clear()
        factors.backward.clear()
        factors.onward_at.assign(1, 0)
        factors.backward_at.assign(1, 0)
        return 0

    cdef inline int enter(self, int target, WeightEntropy factor) except -1 nogil:
        if not self.row[target].mantissa:
            if target < self.place:
                self.earlier.push(-target)
            elif target > self.place:
                self.later.push_back(target)
        add_to(&self.row[target], factor)
        return 0

    cdef int end_row(self, Factors factors) except -1 nogil:
        """Eliminate the links to earlier nodes, by substituting those nodes' onward links."""
        cdef int i, target
        cdef WeightEntropy factor, loop = WeightEntropy(1, 0, 0)
        while not self.earlier.empty():
            target = -self.earlier.top()
            self.earlier.pop()
            factor = self.take(target)
            factors.backward.push_back(Link(factor, target))
            for i in range(factors.onward_at[target], factors.onward_at[target + 1]):
                self.enter(factors.onward[i].target, product(factor, factors.onward[i].factor))
            spend(&self.work, 1 + factors.onward_at[target + 1] - factors.onward_at[target])
        if self.row[self.place].mantissa:
            loop = self.take(self.place)
            kleene_star(&loop)
        for target in self.later:
            factors.onward.push_back(Link(normalised(product(self.take(target), loop)), target))
        self.later.clear()
        factors.loops.push_back(loop)
        factors.onward_at.push_back(factors.onward.size())
        factors.backward_at.push_back(factors.backward.size())
        self.place += 1
        return 0

    cdef inline WeightEntropy take(self, int target) noexcept nogil:
        cdef WeightEntropy factor = normalised(self.row[target])
        self.row[target] = zero_value()
        return factor

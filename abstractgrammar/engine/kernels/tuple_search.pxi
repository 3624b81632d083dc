# Best-first search on the tuple kernel. engine/reference/best_first.py explains the method, and
# implements it in plain Python.

ctypedef pair[double, int] Ranked  # an item's figure of merit, and its number negated


@cython.final
cdef class BestFirstChart(TupleChart):
    """A chart that holds every best derivation of a sentence, and few other items."""

    cdef vector[double] found  # the best log weight so far, by item
    cdef vector[char] entered
    cdef priority_queue[Ranked] agenda
    cdef const double[:, ::1] outside
    cdef const double[::1] word_gains
    cdef Relaxation relaxation  # if set, used instead of `outside` and `word_gains`
    cdef double reached  # the log weight of the best parse so far

    def search(
        self, const double[:, ::1] outside not None, const double[::1] word_gains not None, int beam
    ):
        """Fill the chart, and return whether the beam pruned an item. A beam of 0 prunes none."""
        require(
            outside.shape[0] == self.rules.label_count
            and outside.shape[1] > 0
            and word_gains.shape[0] == self.states,
            "the estimate is for another input or program",
        )
        self.outside, self.word_gains = outside, word_gains
        return self.run(beam)

    def search_within(self, Relaxation relaxation not None):
        """Fill the chart, with the bound of a relaxation."""
        require(relaxation.length + 1 == self.states, "the relaxation is for another input")
        self.relaxation = relaxation
        self.run(0)
        self.relaxation = None

    cdef run(self, int beam):
        cdef unordered_map[int64_t, int] cell_sizes
        cdef Ranked top
        cdef bint pruned = False
        cdef int item, start, width
        cdef int64_t cell
        self.reached = -INFINITY
        with nogil:
            self.add_axioms()
            while not self.agenda.empty() and not self.falls_short(self.agenda.top().first):
                top = self.agenda.top()
                self.agenda.pop()
                item = -top.second
                if self.entered[item]:
                    continue
                self.entered[item] = True
                if beam and self.rules.kinds[self.items[item].label] == CATEGORY:
                    self.measure(item, &start, &width)
                    cell = <int64_t>start * self.states + width
                    cell_sizes[cell] += 1
                    if width > 1 and cell_sizes[cell] > beam:
                        pruned = True
                        continue
                self.enter(&item, 1)
        self.finish()
        return pruned

    cdef inline bint falls_short(self, double merit) noexcept nogil:
        return merit < self.reached - 1e-9 * (1 + fabs(self.reached))

    cdef inline double measure(self, int item, int* start, int* width) noexcept nogil:
        """Set an item's `start` and `width`, and return the summed gains of its words."""
        cdef int* spans = self.positions.data() + self.items[item].spans
        cdef double covered = 0
        cdef int part
        start[0], width[0] = self.states, 0
        for part in range(self.rules.dimensions[self.items[item].label]):
            if spans[2 * part] != FLOATING:
                start[0] = min(start[0], spans[2 * part])
                width[0] += spans[2 * part + 1] - spans[2 * part]
                covered += self.word_gains[spans[2 * part + 1]] - self.word_gains[spans[2 * part]]
        return covered

    cdef int record(self, int label, Hyperedge hyperedge) except -1 nogil:
        cdef double weight = edge_value(
            self, hyperedge, self.found.data(), self.score_made(label), True
        )
        cdef double merit = INFINITY
        cdef int start, width
        if self.relaxation is not None and self.rules.kinds[label] != WORD:
            merit = self.relaxation.rest(label, self.made.data(), self.rules.dimensions[label])
            merit += weight
            if merit == -INFINITY or self.falls_short(merit):
                return 0
        cdef int* spans = self.made.data()
        cdef int item = self.intern(label, self.table(label), self.key_of(label, spans), spans)
        if item == <int>self.found.size():
            self.found.push_back(weight)
            self.entered.push_back(False)
        elif gains(self.found[item], weight):
            return 0
        elif weight <= self.found[item]:
            return self.link(item, hyperedge)
        self.found[item] = weight
        if self.relaxation is None and self.rules.kinds[label] != WORD:
            merit = self.word_gains[self.states - 1] - self.measure(item, &start, &width)
            merit += weight + self.outside[label, min(width, <int>self.outside.shape[1] - 1)]
        self.agenda.push(Ranked(merit, -item))
        if label == GOAL and self.made[1] - self.made[0] == self.states - 1:
            self.reached = weight
        return self.link(item, hyperedge)

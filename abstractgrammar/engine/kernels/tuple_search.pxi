# Best-first search on the tuple kernel. engine/best_first.py explains it, and has the same in
# plain Python.

ctypedef pair[double, int] Ranked  # an item's promise, and its number negated


@cython.final
cdef class BestFirstChart(TupleChart):
    """A chart that holds every best derivation of a sentence, and few other items."""

    cdef vector[double] found  # the best log weight so far, by item
    cdef vector[char] entered
    cdef priority_queue[Ranked] agenda
    cdef const double[:, ::1] outside
    cdef const double[::1] word_gains
    cdef Relaxation relaxation  # takes the place of those two
    cdef double reached  # the log weight of the best parse so far

    def search(
        self, const double[:, ::1] outside not None, const double[::1] word_gains not None, int beam
    ):
        """Fill the chart. Returns whether the beam, unless it is 0, left out an item."""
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
        cdef unordered_map[int64_t, int] crowds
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
                    crowds[cell] += 1
                    if width > 1 and crowds[cell] > beam:
                        pruned = True
                        continue
                self.enter(&item, 1)
        self.finish()
        return pruned

    cdef inline bint falls_short(self, double promise) noexcept nogil:
        return promise < self.reached - 1e-9 * (1 + fabs(self.reached))

    cdef inline double measure(self, int item, int* start, int* width) noexcept nogil:
        """Where an item starts and how many words it covers; returns their best weights."""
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
        cdef double promise = INFINITY
        cdef int start, width
        if self.relaxation is not None and self.rules.kinds[label] != WORD:
            promise = self.relaxation.rest(label, self.made.data(), self.rules.dimensions[label])
            promise += weight
            if promise == -INFINITY or self.falls_short(promise):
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
            promise = self.word_gains[self.states - 1] - self.measure(item, &start, &width)
            promise += weight + self.outside[label, min(width, <int>self.outside.shape[1] - 1)]
        self.agenda.push(Ranked(promise, -item))
        if label == GOAL and self.made[1] - self.made[0] == self.states - 1:
            self.reached = weight
        return self.link(item, hyperedge)

# The passes over a layered chart: forward for scores, and backward for outside weights.

@cython.final
cdef class Scorer(Consumer):
    """A forward pass. It adds each inference to its conclusion, in every array that it is given."""

    cdef StoredChart chart
    cdef vector[double, LargePages[double]]* best
    cdef vector[Scaled, LargePages[Scaled]]* totals
    cdef bint weighted  # whether those are inside weights or counts
    cdef vector[Residue]* residues
    cdef uint32_t modulus

    def __init__(self, StoredChart chart not None):
        self.chart = chart

    cdef int make_room(self) except -1 nogil:
        cdef size_t size = self.chart.items.size()
        if self.totals != NULL:
            self.totals.resize(size, scaled(0, ZERO_SCALE))
        if self.residues != NULL:
            self.residues.resize(size, Residue(0, self.modulus))
        return 0

    cdef int take(self, Hyperedge* edges, int count) except -1 nogil:
        cdef Residue one
        self.make_room()
        if self.best != NULL:
            add_batch(self.chart, edges, count, self.best.data(), <double>0, True)
        if self.totals != NULL:
            add_batch(self.chart, edges, count, self.totals.data(), scaled(1, 0), self.weighted)
        if self.residues != NULL:
            one = Residue(1, self.modulus)
            add_batch(self.chart, edges, count, self.residues.data(), one, False)
        return 0

    cdef int finish(self, Round* now) except -1 nogil:
        """Give the items of a round their final scores."""
        self.make_room()
        if self.best != NULL:
            finish_round(self.chart, now, self.best.data(), <double>0, True)
        if self.totals != NULL:
            finish_round(self.chart, now, self.totals.data(), scaled(1, 0), self.weighted)
        if self.residues != NULL:
            finish_round(self.chart, now, self.residues.data(), Residue(1, self.modulus), False)
        return 0


cdef inline void add_batch(
    StoredChart chart, Hyperedge* edges, int count, Value* values, Value one, bint weighted
) noexcept nogil:
    cdef Hyperedge edge
    cdef Value factor
    cdef int i
    cdef bint has_scores = chart.span_scores is not None
    for i in range(count):
        edge = edges[i]
        if edge.right != ABSENT and not has_scores:  # `edge_value`, for the usual case
            factor = weigh(chart.rules, edge.output, one, weighted)
            add(&values[edge.head], times(times(values[edge.left], values[edge.right]), factor))
        else:
            factor = from_score(chart.score(edge.head) * weighted, one)
            add(&values[edge.head], edge_value(chart, edge, values, factor, weighted))


cdef inline int finish_round(
    StoredChart chart, Round* now, Value* values, Value one, bint weighted
) except -1 nogil:
    cdef int item
    for item in range(now.begin, now.end):
        values[item] = normal(values[item])
    return evaluate(chart, now.first_component, now.last_component, values, one, weighted)


@cython.final
cdef class LayeredFlow(StoredFlow):
    """The rounds in reverse. Within each, the stored inferences go first."""

    cdef run(self):
        cdef LayeredChart chart = self.chart
        cdef Sharer sharer = Sharer(self)
        cdef Round* now
        cdef int i, item
        cdef bint is_reached
        self.inside = chart.totals[1].data()
        with nogil:
            for i in range(<int>chart.rounds.size() - 1, -1, -1):
                now, is_reached = &chart.rounds[i], False
                self.pass_components(now.first_component, now.last_component)
                for item in range(now.begin, now.end):
                    self.outside[item] = normal(self.outside[item])
                    is_reached |= self.is_reached[item]
                if is_reached:
                    chart.infer_round(now, False, sharer)


@cython.final
cdef class Sharer(Consumer):
    """A backward pass. It shares the outside weight of each conclusion among the premises."""

    cdef StoredFlow flow

    def __init__(self, StoredFlow flow not None):
        self.flow = flow

    cdef int take(self, Hyperedge* edges, int count) except -1 nogil:
        cdef int i, head
        cdef Scaled whole
        for i in range(count):
            head = edges[i].head
            if self.flow.is_reached[head]:
                whole = self.flow.scored(head, self.flow.outside[head])
                self.flow.pass_along(&edges[i], whole, NONE)
        return 0

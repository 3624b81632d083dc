# The base class of the compiled charts. It reads the input, and hands a node's hyperedges to
# Python.

cdef enum:
    ABSENT = -1  # in place of a tail

cpdef enum Question:
    COUNT = 0
    INSIDE = 1
    VITERBI = 2

cdef struct InputArc:
    int source, label, target
    double log_weight

cdef struct Found:
    double cost
    int move, finish
    int64_t left, right  # nodes, or ABSENT
    # Ties are broken by the ranges of the tails, given as a split point or in full.
    int split
    int left_size, right_size
    int* left_spans
    int* right_spans


cdef inline Found found_way(int move, int finish) noexcept nogil:
    return Found(0, move, finish, ABSENT, ABSENT, 0, 0, 0, NULL, NULL)


cdef inline double cost_of(double log_weight) noexcept nogil:
    return INFINITY if log_weight != log_weight else -log_weight


cdef bint is_cheaper(const Found& a, const Found& b) noexcept nogil:
    cdef int i
    if a.cost != b.cost:
        return a.cost < b.cost
    if a.move != b.move:
        return a.move < b.move
    if a.finish != b.finish:
        return a.finish < b.finish
    for i in range(a.left_size):
        if a.left_spans[i] != b.left_spans[i]:
            return a.left_spans[i] < b.left_spans[i]
    for i in range(a.right_size):
        if a.right_spans[i] != b.right_spans[i]:
            return a.right_spans[i] < b.right_spans[i]
    return a.split < b.split


cdef inline tuple tails_of(Found& way):
    if way.left == ABSENT:
        return ()
    if way.right == ABSENT:
        return (way.left,)
    return (way.left, way.right)


cdef class Hypergraph(Successors):
    """A chart as Python sees it. Nodes are integers.

    `arcs` holds (source, label or NONE, target, log weight) for each arc of the input.
    """

    cdef Rules rules
    cdef vector[InputArc] arcs
    cdef vector[uint64_t] arriving, leaving  # the words at each state
    cdef SpanScores span_scores  # or None
    cdef int64_t room

    def __init__(
        self, Facts facts not None, arcs, finals, int states, SpanScores scores, int64_t room
    ):
        cdef InputArc arc
        require(states > 0, "a chart needs a state")
        require(
            scores is None
            or (scores.table.shape[1] == states and scores.rules.kinds == facts.rules.kinds),
            "the span scores are for another input or program",
        )
        self.rules, self.span_scores, self.room = facts.rules, scores, room
        self.arriving.assign(states, 0 if facts.prune else SENTENCE_END)
        self.leaving.assign(states, 0 if facts.prune else SENTENCE_END)
        self.arriving[0] = SENTENCE_END
        for state in finals:
            require(0 <= state < states, "a final state is out of range")
            self.leaving[state] = SENTENCE_END
        for arc.source, arc.label, arc.target, arc.log_weight in arcs:
            require(0 <= arc.source < states and 0 <= arc.target < states, "an arc is out of range")
            require(
                arc.label == NONE
                or (0 <= arc.label < self.rules.label_count and self.rules.is_word(arc.label)),
                "an arc's label is no word",
            )
            self.arcs.push_back(arc)
            if arc.label != NONE:
                self.leaving[arc.source] |= facts.word_bits[arc.label]
                self.arriving[arc.target] |= facts.word_bits[arc.label]

    cdef int find_ways(self, int64_t node, vector[Found]& ways, bint with_costs) except -1 nogil:
        return 0

    cdef Scaled total(self, int64_t node, Question question) except *:
        """The count or the inside weight."""

    cdef int64_t checked(self, int64_t node) except -1:
        """Return the node, or raise if it is not in this chart."""
        require(False, "this chart has no nodes")

    def log_inside(self, int64_t node):
        return to_log(self.total(self.checked(node), INSIDE))

    def count(self, int64_t node):
        """An exact int if a double holds it, else the natural log of it as a float."""
        cdef Scaled count = self.total(self.checked(node), COUNT)
        if count.scale == 0 and count.mantissa < 2.0 ** 53:
            return int(count.mantissa)
        return to_log(count)

    def anticipate(self, question):
        """Tell a chart that is filled on demand what it is about to be asked."""

    def complete(self):
        """Find the items, if that was deferred. All other methods need them."""

    def ways(self, int64_t node):
        """Each (move, finish, tails) that builds the node."""
        cdef vector[Found] ways
        cdef size_t i
        self.find_ways(self.checked(node), ways, False)
        return [(ways[i].move, ways[i].finish, tails_of(ways[i])) for i in range(ways.size())]

    def cheapest(self, int64_t node, size_t limit):
        """See `Chart._cheapest`."""
        cdef vector[Found] ways
        cdef size_t i, kept = 0, total
        cdef Found last
        cdef bint is_mixed = False
        require(limit > 0, "the limit on ways must be positive")
        self.log_viterbi(node)
        self.find_ways(node, ways, True)
        total = ways.size()
        if total > limit:
            nth_element(ways.begin(), ways.begin() + limit - 1, ways.end(), is_cheaper)
            last = ways[limit - 1]
            for i in range(total):
                if ways[i].cost == last.cost:
                    is_mixed |= ways[i].move != last.move or ways[i].finish != last.finish
                if ways[i].cost <= last.cost:
                    ways[kept] = ways[i]
                    kept += 1
            ways.resize(kept if is_mixed else limit)
        sort(ways.begin(), ways.end(), is_cheaper)
        return [
            (ways[i].cost, ways[i].move, ways[i].finish, tails_of(ways[i]))
            for i in range(ways.size())
        ], ways.size() == total

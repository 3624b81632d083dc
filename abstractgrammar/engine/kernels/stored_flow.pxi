# The backward pass over a stored chart: the components of stored_scores.pxi, in reverse.

cdef class StoredFlow(Flow):
    """Call `enter` for each goal, and then `run`."""

    cdef StoredChart chart
    cdef vector[Scaled] outside  # by item
    cdef vector[char] is_reached  # a rule of weight 0 reaches an item, but gives it nothing
    cdef Scaled* inside

    def __init__(self, StoredChart chart):
        self.chart, self.total = chart, scaled(0, ZERO_SCALE)
        self.finishes, self.arcs = Tally(chart.rules.finish_count), Tally(chart.arcs.size())
        self.outside.assign(chart.items.size(), scaled(0, ZERO_SCALE))
        self.is_reached.assign(chart.items.size(), False)

    cdef enter(self, int item, Scaled weight):
        add(&self.total, times(weight, self.chart.total(item, INSIDE)))
        self.total = normal(self.total)
        self.outside[item], self.is_reached[item] = weight, True

    cdef run(self):
        self.inside = self.chart.totals[1].data()
        with nogil:
            self.pass_components(0, self.chart.order.ends.size())

    cdef int pass_components(self, int first, int last) except -1 nogil:
        cdef int component, begin, end, place, cycle
        cdef bint is_reached
        cdef int64_t work = 0
        for component in range(last - 1, first - 1, -1):
            begin, end = self.chart.order.begin(component), self.chart.order.ends[component]
            if begin > 2:
                self.chart.fetch_hyperedges(self.chart.order.order[begin - 3])
            is_reached = False
            for place in range(begin, end):
                is_reached |= self.is_reached[self.chart.order.order[place]]
            if not is_reached:
                continue
            cycle = begin if self.chart.order.cyclic[component] else NONE
            if cycle != NONE:
                if end - begin > 1 or not self.solve_loop(self.chart.order.order[begin]):
                    self.solve(begin, end)
            for place in range(begin, end):
                self.pass_down(self.chart.order.order[place], cycle)
                spend(&work, 50)
        return 0

    cdef inline Scaled inside_of(self, int item) noexcept nogil:
        return scaled(1, 0) if item == ABSENT else self.inside[item]

    cdef inline Scaled scored(self, int item, Scaled weight) noexcept nogil:
        cdef double score = self.chart.score(item)
        return normal(times(weight, from_log(score))) if score else weight

    cdef inline Scaled share(self, int head, Hyperedge* edge, int sibling) noexcept nogil:
        """What a hyperedge gives to one tail, for each unit of its head's outside weight."""
        cdef Scaled own = self.scored(head, self.chart.rules.weights[edge.output])
        return normal(times(own, self.inside_of(sibling)))

    cdef inline int pass_down(self, int item, int cycle) except -1 nogil:
        """Share an item's final outside weight among its tails in earlier components.

        `cycle` is where its own component begins in the order, or NONE if that is no cycle.
        """
        cdef Scaled whole = normal(self.outside[item])
        cdef int at
        self.outside[item], self.is_reached[item] = whole, True
        whole = self.scored(item, whole)
        for at in range(self.chart.first_edge[item], self.chart.first_edge[item + 1]):
            self.pass_along(&self.chart.hyperedges[at], whole, cycle)
        return 0

    cdef inline int pass_along(self, Hyperedge* edge, Scaled whole, int cycle) except -1 nogil:
        cdef int arc = -1 - edge.output
        if edge.output < 0:
            whole = times(whole, from_log(self.chart.arcs[arc].log_weight))
            return self.arcs.add(arc, normal(whole))
        cdef Scaled above = normal(times(whole, self.chart.rules.weights[edge.output]))
        cdef Scaled left = self.inside_of(edge.left), right = self.inside_of(edge.right)
        if edge.left != ABSENT and (cycle == NONE or self.chart.order.place[edge.left] < cycle):
            add(&self.outside[edge.left], times(above, right))
            self.is_reached[edge.left] = True
        if edge.right != ABSENT and (cycle == NONE or self.chart.order.place[edge.right] < cycle):
            add(&self.outside[edge.right], times(above, left))
            self.is_reached[edge.right] = True
        cdef int finish = self.chart.rules.outputs[edge.output].finish
        if finish != NONE:
            self.finishes.add(finish, times(above, times(left, right)))
        return 0

    cdef bint solve_loop(self, int item) noexcept nogil:
        """The usual cycle, of an item that builds itself once, needs no call into Python."""
        cdef Scaled loops = scaled(0, ZERO_SCALE)
        cdef int at
        cdef Hyperedge* edge
        for at in range(self.chart.first_edge[item], self.chart.first_edge[item + 1]):
            edge = &self.chart.hyperedges[at]
            if edge.left == item == edge.right:  # it may be critical, which the solver must judge
                return False
            if edge.left == item or edge.right == item:
                add(&loops, self.share(item, edge, edge.right if edge.left == item else edge.left))
        self.outside[item] = times(normal(self.outside[item]), star(normal(loops)))
        return True

    cdef int solve(self, int begin, int end) except -1 with gil:
        cdef int* members = self.chart.order.order.data() + begin
        cdef int i, at, head, tail, sibling
        cdef Hyperedge* edge
        equations = [[(to_log(normal(self.outside[members[i]])), ())] for i in range(end - begin)]
        for i in range(end - begin):
            head = members[i]
            for at in range(self.chart.first_edge[head], self.chart.first_edge[head + 1]):
                edge = &self.chart.hyperedges[at]
                for tail, sibling in (edge.left, edge.right), (edge.right, edge.left):
                    if tail != ABSENT and self.chart.order.place[tail] >= begin:
                        share = to_log(self.share(head, edge, sibling))
                        equations[self.chart.order.place[tail] - begin].append((share, (i,)))
        for i, log_weight in enumerate(summed_values(equations)):
            self.outside[members[i]] = from_log(log_weight)
        return 0

    def add_span_counts(self, int label, double[:, ::1] counts not None):
        cdef int item, size, i
        cdef int* spans
        cdef Scaled both
        require(counts.shape[0] == counts.shape[1] == self.chart.states, "counts has a wrong shape")
        for item in range(self.is_reached.size()):
            if self.is_reached[item] and self.chart.items[item].label == label:
                both = normal(times(self.chart.totals[1][item], self.outside[item]))
                spans = self.chart.spans_of(item, &size)
                for i in range(0, size, 2):
                    if spans[i] != FLOATING:
                        counts[spans[i], spans[i + 1]] += ratio(both, self.total)

    cdef dict gather(self, Constituents found):
        cdef int item, label
        places = {}
        for item in range(self.is_reached.size()):
            label = self.chart.items[item].label
            if self.is_reached[item] and self.chart.rules.kinds[label] == CATEGORY:
                place = places.setdefault(self.chart.item(item)[1], len(found.ranges) + len(places))
                found.add(label, place, self.chart.totals[1][item], self.outside[item])
        found.ranges.extend(places)
        return None

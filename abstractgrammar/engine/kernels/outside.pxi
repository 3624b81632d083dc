# Outside weights on either chart: from the goals down, one component at a time.

@cython.final
cdef class OutsidePass(Successors):
    """`goals` holds (node, log weight). Their inside weights must be finite."""

    cdef Hypergraph chart
    cdef Components order
    cdef vector[int64_t] node_at  # by index
    cdef vector[Found] ways
    cdef vector[Scaled] outside  # by place in the order
    cdef unordered_map[int, Scaled] finishes, arcs  # the weight of all uses of each

    def __init__(self, Hypergraph chart, goals):
        cdef int component, begin, end, place, root
        cdef int64_t work = 0
        self.chart, self.order = chart, Components()
        self.node_at.resize(chart.index_count())
        for node, _ in goals:
            chart.log_inside(node)
            root = self.index(node)
            with nogil:
                self.order.search(root, self.node_at.size(), self)
        self.outside.assign(self.order.order.size(), scaled(0, ZERO_SCALE))
        for node, log_weight in goals:
            self.outside[self.place(node)] = from_log(log_weight)
        with nogil:
            for component in range(<int>self.order.ends.size() - 1, -1, -1):
                begin, end = self.order.begin(component), self.order.ends[component]
                if end - begin > 1:
                    self.solve(begin, end)
                elif self.order.cyclic[component]:
                    self.solve_loop(begin)
                for place in range(begin, end):
                    self.pass_down(place, begin)
                    spend(&work, 5 * self.ways.size())

    cdef inline int index(self, int64_t node) noexcept nogil:
        cdef int index = self.chart.index_of(node)
        self.node_at[index] = node
        return index

    cdef inline int place(self, int64_t node) noexcept nogil:
        return self.order.place[self.chart.index_of(node)]

    cdef inline int find_ways(self, int index) except -1 nogil:
        self.ways.clear()
        return self.chart.find_ways(self.node_at[index], self.ways, False)

    cdef int add_successors(self, int index, vector[int]& found) except -1 nogil:
        cdef size_t i
        self.find_ways(index)
        for i in range(self.ways.size()):
            if self.ways[i].left != ABSENT:
                found.push_back(self.index(self.ways[i].left))
            if self.ways[i].right != ABSENT:
                found.push_back(self.index(self.ways[i].right))
        return 0

    cdef inline Scaled inside(self, int64_t node) noexcept nogil:
        return scaled(1, 0) if node == ABSENT else self.chart.inside_of(node)

    cdef int pass_down(self, int place, int begin) except -1 nogil:
        """Share a node's final outside weight among its tails in earlier components."""
        cdef Scaled above, left, right
        cdef Found* way
        cdef size_t i
        self.outside[place] = normal(self.outside[place])
        self.find_ways(self.order.order[place])
        for i in range(self.ways.size()):
            way = &self.ways[i]
            above = normal(times(self.outside[place], way.weight))
            left, right = self.inside(way.left), self.inside(way.right)
            if way.left != ABSENT and self.place(way.left) < begin:
                add(&self.outside[self.place(way.left)], times(above, right))
            if way.right != ABSENT and self.place(way.right) < begin:
                add(&self.outside[self.place(way.right)], times(above, left))
            if way.move == ARC:
                tally(self.arcs, way.finish, above)
            elif way.finish != NONE:
                tally(self.finishes, way.finish, times(above, times(left, right)))
        return 0

    cdef int solve_loop(self, int place) except -1 nogil:
        """The usual cycle, of a node that builds itself, needs no call into Python."""
        cdef Scaled loops = scaled(0, ZERO_SCALE)
        cdef Found way
        self.find_ways(self.order.order[place])
        for way in self.ways:
            if way.left != ABSENT and self.place(way.left) == place:
                add(&loops, times(way.weight, self.inside(way.right)))
            if way.right != ABSENT and self.place(way.right) == place:
                add(&loops, times(way.weight, self.inside(way.left)))
        self.outside[place] = times(normal(self.outside[place]), star(normal(loops)))
        return 0

    cdef int solve(self, int begin, int end) except -1 with gil:
        cdef int place
        cdef Found way
        equations = [[(to_log(normal(self.outside[place])), ())] for place in range(begin, end)]
        for place in range(begin, end):
            self.find_ways(self.order.order[place])
            for way in self.ways:
                if way.left != ABSENT and self.place(way.left) >= begin:
                    share = to_log(normal(times(way.weight, self.inside(way.right))))
                    equations[self.place(way.left) - begin].append((share, (place - begin,)))
                if way.right != ABSENT and self.place(way.right) >= begin:
                    share = to_log(normal(times(way.weight, self.inside(way.left))))
                    equations[self.place(way.right) - begin].append((share, (place - begin,)))
        for place, log_weight in enumerate(summed_values(equations), begin):
            self.outside[place] = from_log(log_weight)
        return 0

    def uses(self):
        """The log weight of all uses of each finish, and of each arc."""
        return logs_of(self.finishes), logs_of(self.arcs)

    def nodes(self):
        """Each node below the goals, with its log inside and outside weights."""
        cdef int64_t node
        cdef size_t place
        for place in range(self.outside.size()):
            node = self.node_at[self.order.order[place]]
            yield node, to_log(self.inside(node)), to_log(self.outside[place])


cdef dict logs_of(unordered_map[int, Scaled]& totals):
    cdef pair[int, Scaled] entry
    logs = {}
    for entry in totals:
        logs[entry.first] = to_log(normal(entry.second))
    return logs


cdef inline int tally(unordered_map[int, Scaled]& totals, int key, Scaled amount) except -1 nogil:
    cdef Scaled* total = &totals[key]
    if total.mantissa == 0:
        total[0] = amount
    else:
        add(total, amount)
    return 0

# Sums over the cycles within one column: unary rules in completion, and left recursion in
# prediction. These are Stolcke's unit-production and left-corner closures, but computed only for
# the nodes that the column reaches, one strongly connected component at a time.

cdef enum:
    WORTH_KEEPING = 16  # the smallest component whose factorisation is cached


@cython.final
cdef class Flow(Successors):
    """A graph whose links multiply a value by a factor. `solve` sums over all paths to each node.

    Every node must be reachable from one with a non-zero value. Links must be added in the order of
    their sources. Phrases of which nothing has been read form the same components in every column,
    so the factorisations of large ones are cached with the grammar.
    """

    cdef vector[WeightEntropy] values
    cdef vector[int] phrases  # the phrase that each node calls
    cdef vector[Link] links
    cdef vector[int] starts  # where each node's links begin, and where the last ones end
    cdef Components components  # of the nodes that have links
    # For elimination
    cdef vector[int] places  # each node's index in its component; NONE until that is solved
    cdef vector[pair[int64_t, int]] pivots
    cdef vector[int] in_degrees
    cdef Elimination elimination
    cdef Factors factors
    cdef dict kept  # cached factorisations, by the component's first phrase
    cdef int label_count

    def __init__(self, dict kept, int label_count):
        self.kept, self.label_count = kept, label_count
        self.components, self.elimination, self.factors = Components(), Elimination(), Factors()

    cdef inline int clear(self) except -1 nogil:
        self.values.clear()
        self.phrases.clear()
        self.links.clear()
        self.starts.assign(1, 0)
        return 0

    cdef inline int add_node(self, int phrase, WeightEntropy value) except -1 nogil:
        self.phrases.push_back(phrase)
        self.values.push_back(value)
        return self.values.size() - 1

    cdef inline int link(self, int target, WeightEntropy factor) except -1 nogil:
        self.links.emplace_back()  # filled in place, which is faster than a copy
        cdef Link* link = &self.links.back()
        link.factor, link.target = normalised(factor), target
        return 0

    cdef int solve(self) except -1 nogil:
        cdef int component, begin, end, i, node
        self.components.clear()
        for node in range(self.values.size()):
            if self.has_links(node) and not self.components.is_finished(node):
                self.components.search(node, self.values.size(), self)
        cdef int* order = self.components.order.data()
        self.places.assign(self.values.size(), NONE)
        for component in range(<int>self.components.ends.size() - 1, -1, -1):
            begin, end = self.components.begin(component), self.components.ends[component]
            self.places[order[begin]] = 0
            if end - begin > 1:
                self.solve_component(order + begin, end - begin)
            elif self.components.cyclic[component]:
                self.solve_self_loop(order[begin])
            for i in range(begin, end):
                self.pass_on(order[i])
        for node in range(self.values.size()):
            self.values[node] = normalised(self.values[node])
        return 0

    cdef inline int solve_self_loop(self, int node) except -1 nogil:
        cdef WeightEntropy loop = zero_value()
        cdef int i
        for i in range(self.starts[node], self.starts[node + 1]):
            if self.links[i].target == node:
                add_to(&loop, self.links[i].factor)
        kleene_star(&loop)
        self.values[node] = product(normalised(self.values[node]), loop)
        return 0

    cdef inline void pass_on(self, int node) noexcept nogil:
        """Propagate a node's value to the nodes that are not yet solved."""
        cdef WeightEntropy value = normalised(self.values[node])
        cdef Link* link
        cdef int i
        for i in range(self.starts[node], self.starts[node + 1]):
            link = &self.links[i]
            if self.places[link.target] == NONE:
                add_to(&self.values[link.target], product(value, link.factor))

    cdef inline bint has_links(self, int node) noexcept nogil:
        return self.starts[node] < self.starts[node + 1]

    cdef int add_successors(self, int node, vector[int]& found) except -1 nogil:
        cdef int i
        for i in range(self.starts[node + 1] - 1, self.starts[node] - 1, -1):
            if self.has_links(self.links[i].target):
                found.push_back(self.links[i].target)
        return 0

    cdef int solve_component(self, int* nodes, int size) except -1 nogil:
        self.choose_pivots(nodes, size)
        if size >= WORTH_KEEPING and self.phrases[nodes[0]] < self.label_count:
            return self.solve_with_kept(nodes, size)
        self.factorise(nodes, size, self.factors)
        return self.factors.solve(self.values.data(), nodes)

    cdef int solve_with_kept(self, int* nodes, int size) except -1 with gil:
        cdef Factors factors = self.kept.get(self.phrases[nodes[0]])
        if factors is None:
            factors = Factors()
            with nogil:
                self.factorise(nodes, size, factors)
            self.kept[self.phrases[nodes[0]]] = factors
        with nogil:
            factors.solve(self.values.data(), nodes)
        return 0

    cdef int choose_pivots(self, int* nodes, int size) except -1 nogil:
        """Order the nodes by in-degree times out-degree (Markowitz), to keep the factors sparse.

        The order depends on the component alone, and not on how it was reached.
        """
        cdef int place, i, target
        cdef int64_t paths
        self.pivots.resize(size)
        self.in_degrees.assign(size, 0)
        for place in range(size):
            self.places[nodes[place]] = place
        for place in range(size):
            self.pivots[place] = pair[int64_t, int](0, nodes[place])
            for i in range(self.starts[nodes[place]], self.starts[nodes[place] + 1]):
                target = self.places[self.links[i].target]
                if target != NONE:
                    self.pivots[place].first += 1
                    self.in_degrees[target] += 1
        for place in range(size):
            paths = min(self.pivots[place].first * self.in_degrees[place], <int64_t>INT_MAX)
            self.pivots[place].first = paths << 32 | self.phrases[nodes[place]]
        sort(self.pivots.begin(), self.pivots.end())
        for place in range(size):
            nodes[place] = self.pivots[place].second
            self.places[nodes[place]] = place
        return 0

    cdef int factorise(self, int* nodes, int size, Factors factors) except -1 nogil:
        cdef int place, i, target
        self.elimination.begin(size, factors)
        for place in range(size):
            for i in range(self.starts[nodes[place]], self.starts[nodes[place] + 1]):
                target = self.places[self.links[i].target]
                if target != NONE:
                    self.elimination.enter(target, self.links[i].factor)
            self.elimination.end_row(factors)
        return 0

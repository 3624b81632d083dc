# The cycles within one column: unary rules when it completes, and left recursion when it predicts.

cdef enum:
    WORTH_KEEPING = 16  # nodes in a component


@cython.final
cdef class Flow(Successors):
    """Nodes that each pass their mass on to others, times a factor. `solve` sums all the paths.

    Every node must be reached by some mass. Links are added in the order of their sources.
    Phrases of which nothing is read form the same components in every column, so the factors of
    large ones are kept with the grammar.
    """

    cdef vector[Mass] masses
    cdef vector[int] phrases  # the one that each node calls
    cdef vector[Link] links
    cdef vector[int] starts  # where each node's links begin, and where the last ones end
    cdef Components components  # of the nodes that have links
    # For elimination
    cdef vector[int] places  # in its component; NONE until the node's turn has come
    cdef vector[pair[int64_t, int]] pivots
    cdef vector[int] in_degrees
    cdef Elimination elimination
    cdef Factors factors
    cdef dict kept  # by the first phrase
    cdef int label_count

    def __init__(self, dict kept, int label_count):
        self.kept, self.label_count = kept, label_count
        self.components, self.elimination, self.factors = Components(), Elimination(), Factors()

    cdef inline int clear(self) except -1 nogil:
        self.masses.clear()
        self.phrases.clear()
        self.links.clear()
        self.starts.assign(1, 0)
        return 0

    cdef inline int add_node(self, int phrase, Mass mass) except -1 nogil:
        self.phrases.push_back(phrase)
        self.masses.push_back(mass)
        return self.masses.size() - 1

    cdef inline int link(self, int target, Mass factor) except -1 nogil:
        self.links.emplace_back()  # filled in place, which is faster than a copy
        cdef Link* link = &self.links.back()
        link.factor, link.target = tidy(factor), target
        return 0

    cdef int solve(self) except -1 nogil:
        cdef int component, begin, end, i, node
        self.components.clear()
        for node in range(self.masses.size()):
            if self.has_links(node) and not self.components.is_finished(node):
                self.components.search(node, self.masses.size(), self)
        cdef int* order = self.components.order.data()
        self.places.assign(self.masses.size(), NONE)
        for component in range(<int>self.components.ends.size() - 1, -1, -1):
            begin, end = self.components.begin(component), self.components.ends[component]
            self.places[order[begin]] = 0
            if end - begin > 1:
                self.solve_component(order + begin, end - begin)
            elif self.components.cyclic[component]:
                self.go_round(order[begin])
            for i in range(begin, end):
                self.pass_on(order[i])
        for node in range(self.masses.size()):
            self.masses[node] = tidy(self.masses[node])
        return 0

    cdef inline int go_round(self, int node) except -1 nogil:
        cdef Mass loop = no_mass()
        cdef int i
        for i in range(self.starts[node], self.starts[node + 1]):
            if self.links[i].target == node:
                gather(&loop, self.links[i].factor)
        repeat(&loop)
        self.masses[node] = product(tidy(self.masses[node]), loop)
        return 0

    cdef inline void pass_on(self, int node) noexcept nogil:
        """To the nodes that are not yet solved."""
        cdef Mass mass = tidy(self.masses[node])
        cdef Link* link
        cdef int i
        for i in range(self.starts[node], self.starts[node + 1]):
            link = &self.links[i]
            if self.places[link.target] == NONE:
                gather(&self.masses[link.target], product(mass, link.factor))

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
        return self.factors.solve(self.masses.data(), nodes)

    cdef int solve_with_kept(self, int* nodes, int size) except -1 with gil:
        cdef Factors factors = self.kept.get(self.phrases[nodes[0]])
        if factors is None:
            factors = Factors()
            with nogil:
                self.factorise(nodes, size, factors)
            self.kept[self.phrases[nodes[0]]] = factors
        with nogil:
            factors.solve(self.masses.data(), nodes)
        return 0

    cdef int choose_pivots(self, int* nodes, int size) except -1 nogil:
        """Put first the nodes with few paths through them, which keeps the factors sparse.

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

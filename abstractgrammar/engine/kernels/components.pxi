# Tarjan's algorithm for strongly connected components, without recursion. It gives the order in
# which the kernels evaluate a graph, and shows which parts are cycles.

cdef struct Visit:  # a node on the path of a search
    int node, depth  # the depth is the number of unfinished nodes, this one included
    int untried_from
    bint loops


@cython.final
cdef class Components:
    """Strongly connected components, successors first (Tarjan), found root by root."""

    cdef vector[int] order  # the nodes of all components found so far
    cdef vector[int] ends  # where each component ends in `order`
    cdef vector[char] cyclic
    cdef vector[int] place  # a node's index in `order`, once it is finished
    cdef vector[int] lowest  # 0 for an unseen node
    cdef vector[int] unfinished, untried
    cdef vector[Visit] path
    cdef int64_t work

    cdef inline void clear(self) noexcept nogil:
        self.order.clear()
        self.ends.clear()
        self.cyclic.clear()
        self.place.clear()
        self.lowest.clear()

    cdef inline bint is_finished(self, int node) noexcept nogil:
        return node < <int>self.place.size() and self.place[node] != NONE

    cdef int search(self, int root, int size, Successors graph) except -1 nogil:
        cdef Visit* here
        cdef int reached, i
        self.place.resize(size, NONE)
        self.lowest.resize(size, 0)
        if not self.is_finished(root):
            self.visit(root, graph)
        while not self.path.empty():
            here = &self.path.back()
            while <int>self.untried.size() > here.untried_from:
                reached = self.untried.back()
                if self.lowest[reached] == 0:  # it stays untried until its own visit is over
                    self.visit(reached, graph)
                    break
                self.untried.pop_back()
                if self.place[reached] == NONE:
                    self.lowest[here.node] = min(self.lowest[here.node], self.lowest[reached])
                    here.loops = True
            else:
                if self.lowest[here.node] == here.depth:
                    for i in range(here.depth - 1, self.unfinished.size()):
                        self.place[self.unfinished[i]] = self.order.size()
                        self.order.push_back(self.unfinished[i])
                    self.unfinished.resize(here.depth - 1)
                    self.ends.push_back(self.order.size())
                    self.cyclic.push_back(here.loops)
                self.path.pop_back()
        return 0

    cdef inline int visit(self, int node, Successors graph) except -1 nogil:
        self.unfinished.push_back(node)
        self.lowest[node] = self.unfinished.size()
        self.path.push_back(Visit(node, self.unfinished.size(), self.untried.size(), False))
        graph.add_successors(node, self.untried)
        return spend(&self.work, 1 + self.untried.size() - self.path.back().untried_from)

    cdef inline int begin(self, int component) noexcept nogil:
        return self.ends[component - 1] if component else 0


cdef class Successors:
    """A graph that `Components` can search."""

    cdef int add_successors(self, int node, vector[int]& found) except -1 nogil:
        return 0

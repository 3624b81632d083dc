# Ordering a graph for evaluation.

@cython.final
cdef class Components:
    """Strongly connected components, successors first (Tarjan), found root by root."""

    cdef vector[int] order  # the nodes of all components found so far
    cdef vector[int] ends  # where each component ends in `order`
    cdef vector[char] cyclic
    cdef vector[int] place  # a node's index in `order`, once it is finished
    cdef vector[int] lowest  # 0 for an unseen node

    cdef inline bint is_finished(self, int node) noexcept nogil:
        return node < <int>self.place.size() and self.place[node] != NONE

    cdef int search(self, int root, int size, Successors graph) except -1 nogil:
        cdef vector[int] unfinished, path, depths, untried, untried_from
        cdef vector[char] loops
        cdef int node = root, here, reached
        cdef bint is_cycle
        cdef size_t i
        cdef int64_t work = 0
        self.place.resize(size, NONE)
        self.lowest.resize(size, 0)
        if self.is_finished(root):
            return 0
        while True:
            if node != NONE:
                unfinished.push_back(node)
                self.lowest[node] = unfinished.size()
                path.push_back(node)
                depths.push_back(unfinished.size())
                loops.push_back(False)
                untried_from.push_back(untried.size())
                graph.add_successors(node, untried)
                spend(&work, 1 + untried.size() - untried_from.back())
            here, node = path.back(), NONE
            while node == NONE and <int>untried.size() > untried_from.back():
                reached = untried.back()
                untried.pop_back()
                if self.lowest[reached] == 0:
                    node = reached
                elif self.place[reached] == NONE:
                    self.lowest[here] = min(self.lowest[here], self.lowest[reached])
                    loops[loops.size() - 1] = True
            if node != NONE:
                continue
            if self.lowest[here] == depths.back():
                is_cycle = loops.back() != 0 or unfinished.back() != here
                self.cyclic.push_back(is_cycle)
                for i in range(depths.back() - 1, unfinished.size()):
                    self.place[unfinished[i]] = self.order.size()
                    self.order.push_back(unfinished[i])
                unfinished.resize(depths.back() - 1)
                self.ends.push_back(self.order.size())
            path.pop_back()
            depths.pop_back()
            loops.pop_back()
            untried_from.pop_back()
            if path.empty():
                return 0
            if self.place[here] == NONE:
                self.lowest[path.back()] = min(self.lowest[path.back()], self.lowest[here])

    cdef inline int begin(self, int component) noexcept nogil:
        return self.ends[component - 1] if component else 0


cdef class Successors:
    """A graph that `Components` can search."""

    cdef int add_successors(self, int node, vector[int]& found) except -1 nogil:
        return 0

# The results of an outside pass, shared by the kernels. engine/flow.py explains them.

@cython.final
cdef class Tally:
    """A sum of weights for each of a few keys."""

    cdef PagedMap place
    cdef vector[int] keys
    cdef vector[Scaled] totals

    def __init__(self, int size):
        self.place = PagedMap(size)

    cdef inline int add(self, int key, Scaled amount) except -1 nogil:
        cdef int place = self.place.get(key)
        if place != NONE:
            add(&self.totals[place], amount)
        elif amount.mantissa:
            self.place.set(key, self.keys.size())
            self.keys.push_back(key)
            self.totals.push_back(amount)
        return 0

    cdef tuple shares(self, Scaled whole):
        cdef vector[double] shares
        cdef Scaled total
        for total in self.totals:
            shares.push_back(ratio(normal(total), whole))
        return int_array(self.keys), double_array(shares)


@cython.final
cdef class Constituents:
    """The columns of `flow.Constituents`, as they are gathered."""

    cdef vector[int] labels, places
    cdef vector[double] insides, outsides
    cdef list ranges

    def __init__(self):
        self.ranges = []

    cdef inline int add(self, int label, int place, Scaled inside, Scaled outside) except -1:
        self.labels.push_back(label)
        self.places.push_back(place)
        self.insides.push_back(to_log(inside))
        self.outsides.push_back(to_log(outside))
        return 0


cdef class Flow:
    """The total weight, and for each finish and arc that total times its expected count."""

    cdef Scaled total
    cdef Tally finishes, arcs

    def finish_counts(self):
        """The finishes that are used, and how often each is expected to be."""
        return self.finishes.shares(self.total)

    def arc_counts(self):
        return self.arcs.shares(self.total)

    def add_span_counts(self, label, counts):
        """Add how often a component of this label is expected to lie at each start and end."""

    def constituents(self):
        cdef Constituents found = Constituents()
        repeats = self.gather(found)
        return (
            int_array(found.labels), int_array(found.places), found.ranges,
            double_array(found.insides), double_array(found.outsides), repeats,
        )

    cdef dict gather(self, Constituents found):
        """Add the constituents. Returns their repeats, if those depend on the label alone."""

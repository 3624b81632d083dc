# In which order the layered chart takes the labels within one width.
#
# Most inferences conclude an item that is wider than its premises. The others have one premise, or
# a second one that is empty. The labels are ordered so that such a premise comes before its
# conclusion. Labels that make each other in that way share a *stratum*, which is then cyclic.

@cython.final
cdef class Strata(Successors):
    """The strata of one program. The words form stratum 0."""

    cdef Rules rules
    cdef Facts facts
    cdef vector[char] can_be_empty  # by label: in all its components at once
    cdef vector[int] of  # by label
    cdef vector[char] is_cyclic  # by stratum

    def __init__(self, Facts facts not None):
        cdef Components order = Components()
        cdef int label, component, place
        self.rules, self.facts = facts.rules, facts
        self.find_empty_labels()
        for label in range(self.rules.label_count):
            order.search(label, self.rules.label_count, self)
        self.of.resize(self.rules.label_count)
        self.is_cyclic.push_back(False)
        for component in range(order.ends.size()):
            for place in range(order.begin(component), order.ends[component]):
                label = order.order[place]
                self.of[label] = 0 if self.rules.is_word(label) else self.is_cyclic.size()
            self.is_cyclic.push_back(order.cyclic[component])

    cdef inline bint may_be_empty(self, int premise) noexcept nogil:
        return premise == NONE or self.can_be_empty[premise]

    cdef find_empty_labels(self):
        cdef vector[int] pending = self.rules.empty_joins
        cdef Join join
        cdef int output, label
        self.can_be_empty.assign(self.rules.label_count, False)
        while not pending.empty():
            join = self.rules.joins[pending.back()]
            pending.pop_back()
            if self.may_be_empty(join.first) and self.may_be_empty(join.second):
                for output in range(join.begin, join.end):
                    label = self.rules.outputs[output].label
                    if not self.can_be_empty[label]:
                        self.can_be_empty[label] = True
                        self.rules.add_uses(label, pending)

    cdef int add_successors(self, int label, vector[int]& found) except -1 nogil:
        """The premises that can be as wide as an item of this label."""
        cdef Join join
        cdef int i
        if not self.facts.useful[label]:
            return 0
        for i in range(self.rules.makers.start[label], self.rules.makers.start[label + 1]):
            join = self.rules.joins[self.rules.outputs[self.rules.makers.members[i]].join]
            if join.first != NONE and self.may_be_empty(join.second):
                found.push_back(join.first)
            if join.second != NONE and self.may_be_empty(join.first):
                found.push_back(join.second)
        return 0

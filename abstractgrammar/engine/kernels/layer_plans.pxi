# Which joins the layered chart tries. A join gets a *plan* once both its premises have items, so a
# rule that the input never uses costs nothing.

# Tests all fields of a spacing at once. The bias adds each field's top bit, less the least distance
# that the label allows there. So the bit stays set unless the two components are too close.
cdef struct OrderTest:
    uint32_t bias, top_bits

cdef struct Plan:  # how to find the inferences by one output, from premises of two patterns
    int output  # or -1 - the number of an arc
    int label  # of the conclusion
    int widest  # that it can be, given the gaps between its components
    int roles[2]  # for each premise
    int rows[2]  # in `layer_by_width`
    int views[2]
    char may_loop[2]  # whether it is in the stratum of the conclusion
    char is_by_position  # see `View`
    OrderTest test
    double log_weight


cdef inline bint is_in_order(OrderTest test, Share first, Share second) noexcept nogil:
    return (test.bias + first.spacing + second.spacing) & test.top_bits == test.top_bits


cdef class LayerPlans(LayerViews):
    cdef Strata strata
    cdef ordered_map[int, vector[Plan]] plans  # by the stratum of their conclusions
    cdef PagedMap patterns_at  # by label: its place in `patterns`
    cdef vector[vector[int]] patterns  # those that the plans know of

    def __init__(
        self, Strata strata not None, arcs, finals, int states, SpanScores scores, int64_t room
    ):
        super().__init__(strata.facts, arcs, finals, states, scores, room)
        self.strata, self.patterns_at = strata, PagedMap(self.rules.label_count)
        self.patterns.resize(2)  # of a label without items, and of a premise that a join lacks
        self.patterns[1].push_back(0)

    cdef inline vector[int]* patterns_of(self, int label) noexcept nogil:
        return &self.patterns[1 if label == NONE else max(self.patterns_at.get(label), 0)]

    cdef int plan_axioms(self) except -1 nogil:
        cdef Plan word
        cdef int i
        memset(&word, 0, sizeof(word))
        for i in range(self.arcs.size()):
            word.output, word.label = -1 - i, self.arcs[i].label
            word.widest = self.arcs[i].target - self.arcs[i].source
            if word.label != NONE:
                self.plans[0].push_back(word)
        for i in self.rules.empty_joins:
            self.add_plans(i, 0, 0)
        return 0

    cdef int plan_for(self, int first_layer) except -1 nogil:
        """Add the plans for each label and pattern that these layers are the first to have."""
        cdef vector[int]* known
        cdef int layer, label, pattern
        for layer in range(first_layer, self.layers.size()):
            label = self.layers[layer].label
            if self.patterns_at.get(label) == NONE:
                self.patterns_at.set(label, self.patterns.size())
                self.patterns.emplace_back()
            known = self.patterns_of(label)
            for pattern in self.layers[layer].patterns:
                if find(known.begin(), known.end(), pattern) == known.end():
                    known.push_back(pattern)
                    self.plan_uses(label, pattern)
        return 0

    cdef int plan_uses(self, int label, int pattern) except -1 nogil:
        cdef vector[int] uses
        cdef vector[int]* lefts
        cdef vector[int]* rights
        cdef int number, left, right
        cdef Join join
        self.rules.add_uses(label, uses)
        for number in uses:
            join = self.rules.joins[number]
            lefts, rights = self.patterns_of(join.first), self.patterns_of(join.second)
            for left in lefts[0]:
                for right in rights[0]:
                    if join.first == label and left == pattern:
                        self.add_plans(number, left, right)
                    elif join.second == label and right == pattern:
                        self.add_plans(number, left, right)
        return 0

    cdef int add_plans(self, int join, int left_pattern, int right_pattern) except -1 nogil:
        cdef int output, label
        cdef vector[Plan]* plans
        for output in range(self.rules.joins[join].begin, self.rules.joins[join].end):
            label = self.rules.outputs[output].label
            if self.facts.useful[label]:
                plans = &self.plans[self.strata.of[label]]
                plans.emplace_back()
                self.make_plan(&plans.back(), output, left_pattern, right_pattern)
        return 0

    cdef int make_plan(
        self, Plan* plan, int output, int left_pattern, int right_pattern
    ) except -1 nogil:
        cdef Join join = self.rules.joins[self.rules.outputs[output].join]
        cdef int side, premise
        plan.output, plan.label = output, self.rules.outputs[output].label
        self.find_roles(join.operation, left_pattern, right_pattern, plan.roles)
        plan.is_by_position = self.roles[plan.roles[0]].is_by_position
        for side in range(2):
            premise = join.second if side else join.first
            plan.rows[side] = self.row_of(premise)
            plan.views[side] = self.views_for(premise, plan.roles[side])
            plan.may_loop[side] = (
                premise != NONE and self.strata.of[premise] == self.strata.of[plan.label]
            )
        plan.log_weight = self.rules.log_weights[output]
        self.plan_gaps(plan)
        return 0

    cdef inline void plan_gaps(self, Plan* plan) noexcept nogil:
        """Keep apart the components that are not empty, and whose order is a fact of the label."""
        cdef int size = self.rules.dimensions[plan.label], part, gap
        cdef uint64_t filled = self.roles[plan.roles[0]].filled | self.roles[plan.roles[1]].filled
        cdef uint64_t starts
        cdef uint32_t field, top_bit
        cdef bint are_in_order = True
        plan.test, plan.widest = OrderTest(0, 0), self.states - 1
        for part in range(size - 1):
            field = self.gap_field(part, size)
            top_bit = field << (self.position_bits + 1)
            gap = self.facts.gaps[self.facts.gap_at[plan.label] + part * size + part + 1]
            starts = self.place_value(2 * part) | self.place_value(2 * part + 2)
            if filled & starts != starts:
                gap = UNORDERED
            plan.test.bias += top_bit - field * min(max(gap, 0), self.states)
            plan.test.top_bits |= 0 if gap == UNORDERED else top_bit
            are_in_order &= gap != UNORDERED
            plan.widest -= min(gap, self.states)
        if not are_in_order:  # a gap may then hold another component
            plan.widest = self.states - 1

# What the span kernel precomputes from a program, in addition to `Rules`.
#
# A *production* is one output of a join, and so has one result label and one weight. A *link* is a
# production that builds an item from another over the same span: its join is unary, or its other
# premise is empty. The links are the same for every span. So their topological order, and the
# closure of each of their cycles, are computed once, here.

cdef enum:
    LARGEST_CYCLE = 150  # a cycle costs its size squared in every span

# A chart has its own copies of the next three structs, with local labels (see span_chart.pxi).

cdef struct Production:
    int label, output
    int sibling  # the empty premise of a link, as an item of `empty`; or ABSENT
    int score_row  # as in `Local`

cdef struct Waiting:  # a join whose first premise has a row at some start
    uint64_t after  # the words that may follow any of its outputs
    int row
    int second
    int begin, end  # productions

cdef struct Opening:  # a join, filed by its first premise, with facts to prune it by
    Waiting join
    uint64_t before  # the words that may precede any of its outputs
    uint64_t onward  # the words that its second premise may begin with
    int lead


@cython.final
cdef class SpanRules(Successors):
    """The rules for the span kernel. `is_usable` is False if that kernel cannot run them."""

    cdef Rules rules
    cdef Facts facts
    cdef TupleChart empty  # everything that derives the empty string
    cdef vector[int] empty_item  # by label, or ABSENT
    cdef vector[Production] links
    cdef Groups links_from
    cdef Components order  # of the labels with links; a link never leads to a later one
    cdef vector[int] cycle_at  # by place in the order: its component, if that is a cycle; or NONE
    cdef vector[int] closure_at  # by component
    cdef vector[Scaled] closures  # for each cycle, the summed weight from member to member
    cdef vector[Opening] openings
    cdef vector[int] openings_from  # by label
    cdef vector[Production] productions
    cdef int64_t most_labels  # the most labels that one span can hold
    cdef Question usual  # the last question asked of a chart, as a guess at the next one
    cdef bint has_large_charts  # so far
    cdef readonly bint is_usable

    def __init__(self, Facts facts not None, int64_t room):
        cdef int label, component, cycle
        self.rules, self.facts = facts.rules, facts
        self.usual, self.most_labels = VITERBI, 1
        if not self.only_concatenates():
            return
        self.find_empties(room)
        self.find_links()
        self.count_labels()
        self.find_openings()
        self.order = Components()
        for label in range(self.rules.label_count):
            if self.links_from.has(label) and not self.rules.is_word(label):
                self.order.search(label, self.rules.label_count, self)
        self.order.place.resize(self.rules.label_count, NONE)
        for component in range(self.order.ends.size()):
            cycle = component if self.order.cyclic[component] else NONE
            self.cycle_at.resize(self.order.ends[component], cycle)
            if self.order.ends[component] - self.order.begin(component) > LARGEST_CYCLE:
                return
        self.close_cycles()
        self.is_usable = True

    def reweighted(self, Facts facts not None, int64_t room):
        """A copy for the facts of rules that differ from these only in their weights."""
        cdef SpanRules twin = SpanRules.__new__(SpanRules)
        twin.rules, twin.facts, twin.is_usable = facts.rules, facts, self.is_usable
        if self.is_usable:
            twin.links, twin.links_from, twin.order = self.links, self.links_from, self.order
            twin.openings, twin.openings_from = self.openings, self.openings_from
            twin.cycle_at, twin.productions = self.cycle_at, self.productions
            twin.most_labels, twin.usual = self.most_labels, self.usual
            twin.has_large_charts = self.has_large_charts
            twin.find_empties(room)
            twin.close_cycles()
        return twin

    cdef find_empties(self, int64_t room):
        cdef int place
        lookups = Lookups(self.facts, is_needed=not self.rules.empty_joins.empty())
        self.empty = TupleChart(lookups, (), (0,), 1, None, room)
        self.empty.fill(INT64_MAX)
        self.empty_item.assign(self.rules.label_count, ABSENT)
        for place in range(self.empty.items.size()):
            self.empty_item[self.empty.items[place].label] = place
            self.empty.reach(place)
        if self.empty.items.size():
            self.empty.log_viterbi(0)
            self.empty.log_inside(0)
            self.empty.count(0)

    cdef bint only_concatenates(self):
        """Whether every join that can be part of a parse only concatenates."""
        cdef Output output
        for output in self.rules.outputs:
            if not self.rules.operations[self.rules.joins[output.join].operation].concatenates:
                if self.facts.useful[output.label]:
                    return False
        return True

    cdef count_labels(self):
        cdef vector[char] is_made = vector[char](self.rules.label_count, False)
        cdef Output output
        for output in self.rules.outputs:
            self.most_labels += not is_made[output.label]
            is_made[output.label] = True

    cdef find_openings(self):
        cdef Groups joins = self.rules.as_first
        cdef int label, i
        for label in range(self.rules.label_count):
            self.openings_from.push_back(self.openings.size())
            for i in range(joins.start[label], joins.start[label + 1]):
                self.add_opening(self.rules.joins[joins.members[i]])
        self.openings_from.push_back(self.openings.size())

    cdef add_opening(self, Join join):
        cdef Waiting waiting = Waiting(0, NONE, join.second, self.productions.size(), 0)
        cdef Opening opening = Opening(waiting, 0, SENTENCE_END, FAR)
        cdef Outside* facts
        cdef int output, label
        for output in range(join.begin, join.end):
            label = self.rules.outputs[output].label
            if self.facts.useful[label]:
                facts = self.facts.around(label)
                opening.before |= facts.before
                opening.join.after |= facts.after
                opening.lead = min(opening.lead, facts.lead)
                self.productions.push_back(Production(label, output, ABSENT, 0))
        opening.join.end = self.productions.size()
        if opening.join.begin < opening.join.end:
            if self.facts.prune:
                opening.onward = self.facts.inside[self.facts.part_at[join.second]].first
            self.openings.push_back(opening)

    cdef find_links(self):
        cdef vector[pair[int, int]] entries
        cdef Join join
        cdef int output, label, side, source, sibling
        for output in range(self.rules.outputs.size()):
            join = self.rules.joins[self.rules.outputs[output].join]
            label = self.rules.outputs[output].label
            if join.first == NONE or not self.facts.useful[label]:
                continue
            for side in range(1 if join.second == NONE else 2):
                source, sibling = (join.second, join.first) if side else (join.first, join.second)
                if sibling == NONE or self.empty_item[sibling] != ABSENT:
                    entries.push_back(pair[int, int](source, self.links.size()))
                    sibling = ABSENT if sibling == NONE else self.empty_item[sibling]
                    self.links.push_back(Production(label, output, sibling, 0))
        self.links_from = Groups()
        self.links_from.build(self.rules.label_count, entries)

    cdef inline Production* link(self, int at) noexcept nogil:
        return &self.links[self.links_from.members[at]]

    cdef int add_successors(self, int label, vector[int]& found) except -1 nogil:
        cdef int i
        for i in range(self.links_from.start[label], self.links_from.start[label + 1]):
            if self.links_from.has(self.link(i).label):
                found.push_back(self.link(i).label)
        return 0

    cdef inline Scaled* paths(self, int component) noexcept nogil:
        return self.closures.data() + self.closure_at[component]

    cdef close_cycles(self):
        cdef int component, begin, end
        for component in range(self.order.ends.size()):
            begin, end = self.order.begin(component), self.order.ends[component]
            self.closure_at.push_back(self.closures.size())
            if self.order.cyclic[component]:
                self.closures.resize(
                    self.closures.size() + (end - begin) * (end - begin), scaled(0, ZERO_SCALE)
                )
                self.add_steps(self.paths(component), begin, end, True)
                sum_paths(self.paths(component), end - begin)

    cdef void add_steps(self, Scaled* paths, int begin, int end, bint weighted) noexcept nogil:
        """Add the single links between the members of a cycle to a matrix."""
        cdef int size = end - begin, i, j, k, label
        cdef Production* link
        cdef Scaled into
        cdef Scaled* empties = self.empty.totals[1 if weighted else 0].data()
        for i in range(size):
            label = self.order.order[begin + i]
            for k in range(self.links_from.start[label], self.links_from.start[label + 1]):
                link = self.link(k)
                j = self.order.place[link.label] - begin
                if 0 <= j < size:
                    into = with_sibling(link, scaled(1, 0), empties)
                    add(&paths[i * size + j], weigh(self.rules, link.output, into, weighted))
                    paths[i * size + j] = normal(paths[i * size + j])


cdef void sum_paths(Scaled* paths, int size) noexcept nogil:
    """Turn a matrix of single links into that of all paths of one or more (Kleene's algorithm)."""
    cdef Scaled onward[LARGEST_CYCLE]
    cdef double returns[LARGEST_CYCLE]
    cdef double all_returns = 0
    cdef Scaled loops, into
    cdef int i, j, k
    for k in range(size):
        loops = star(paths[k * size + k])
        for j in range(size):
            onward[j] = paths[k * size + j]
        for i in range(size):
            into = times(paths[i * size + k], loops)
            for j in range(size if into.mantissa else 0):
                add(&paths[i * size + j], times(into, onward[j]))
                paths[i * size + j] = normal(paths[i * size + j])
    # Detect divergence. If the spectral radius is 1, rounding can still leave the loops of a rarely
    # visited label finite. The sum over the loops of all labels is about 1 / (1 - radius), so test
    # that.
    for k in range(size):
        returns[k] = ratio(paths[k * size + k], scaled(1, 0))
        all_returns += returns[k]
    for k in range(size if all_returns * ROUNDING >= 1 else 0):
        if returns[k] * size * ROUNDING >= 1:
            for i in range(size):
                for j in range(size):
                    if paths[i * size + k].mantissa and paths[k * size + j].mantissa:
                        paths[i * size + j] = scaled(1, INFINITE_SCALE)


cdef inline Value with_sibling(Production* link, Value value, Value* empties) noexcept nogil:
    """The product of a link's premises, given the value of the non-empty one."""
    return value if link.sibling == ABSENT else times(value, empties[link.sibling])

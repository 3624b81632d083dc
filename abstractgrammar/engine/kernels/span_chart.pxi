# The span kernel, for plain concatenation on a sentence: a CKY chart that stores no hyperedges.
#
# The items with one label and start form a *row*: a bit mask of their ends, and an array of their
# values, with zero where there is no item. The labels that a sentence uses are renumbered as
# *local* labels, which keeps the arrays small.
#
# This file holds the chart, and recovers an item's hyperedges from the masks. span_fill.pxi has the
# inside pass, and span_flow.pxi the outside pass.

cdef struct Row:
    int64_t offset  # the value for the end j is at offset + j
    int local

cdef struct Local:  # a label that this sentence has met
    int label
    int place  # in the order of the links, or NONE
    Outside facts
    int begin, end  # openings; NONE until it has a row
    int first_link, last_link  # a range of productions; NONE until they are first followed
    int score_row  # one more than its row of span scores; 0 if it has none
    bint is_second  # whether it is the second premise of some join, and so needs a column

cdef enum:
    PADDING = 8  # vector instructions may read this many values past the end


cdef inline int64_t span_node(int label, int start, int end) noexcept nogil:
    """An empty item has start and end 0."""
    return <int64_t>label << 32 | (start << 16 | end if start < end else 0)


@cython.final
cdef class Values:
    """An array of one kind of `Value`.

    To keep plain doubles in range, the weight of each word is multiplied by a power of two. So a
    stored value is the true one times 2^(shifts[end] - shifts[start]).
    """

    cdef vector[char, LargePages[char]] bytes
    cdef bint is_plain
    cdef vector[int64_t] shifts

    cdef inline Scaled real(self, int64_t at, int64_t shift) noexcept nogil:
        if self.is_plain:
            return unshifted((<Plain*>self.bytes.data())[at], shift)
        return unshifted((<Scaled*>self.bytes.data())[at], shift)


cdef inline Value* padded(Values values, size_t size, Value one) except NULL nogil:
    """The array, padded with zeros to at least this size."""
    cdef size_t had = values.bytes.size() // sizeof(Value), i
    cdef Value* data
    if had < size + PADDING:
        size += PADDING + min(size, <size_t>2048)
        values.bytes.resize(size * sizeof(Value))
        data = <Value*>values.bytes.data()
        if Value is not Plain:  # whose zero is all zero bytes
            for i in range(had, size):
                data[i] = zero_like(one)
    return <Value*>values.bytes.data()


@cython.final
cdef class SpanChart(Hypergraph):
    """The chart of a sentence, which may have several arcs (tags) at each position.

    The arcs must be sorted, each must lead to the next position, and parallel ones must have
    different labels. The chart is filled lazily, by the first question or by `complete`, since a
    pass in any semiring also finds the items.
    """

    cdef SpanRules spans
    cdef vector[int] first_arc  # by position
    cdef int length, mask_words
    cdef int64_t item_count, value_count
    cdef bint is_complete

    cdef PagedMap local_of
    cdef vector[Local] locals
    cdef vector[Opening] openings
    cdef vector[Production] productions
    cdef vector[Row] rows
    cdef vector[uint64_t] masks  # `mask_words` for each row
    cdef vector[vector[int]] row_at  # by start, then local label
    cdef vector[vector[int]] rows_from, seconds_from  # by start: all, and those with columns
    cdef vector[vector[Waiting]] waiting  # by start

    cdef Values best, counts, sums

    def __init__(self, SpanRules spans not None, arcs, int length, SpanScores scores, int64_t room):
        cdef size_t arc
        require(spans.is_usable, "these rules do not suit the span kernel")
        require(0 <= length < 0xFFFF, "a node has no room for such positions")
        super().__init__(spans.facts, arcs, (length,), length + 1, scores, room)
        self.spans, self.length, self.mask_words = spans, length, length // 64 + 1
        for arc in range(self.arcs.size()):
            require(
                self.arcs[arc].source + 1 == self.arcs[arc].target >= <int>self.first_arc.size(),
                "the arcs are not those of a sentence, in order",
            )
            self.first_arc.resize(self.arcs[arc].target, arc)
        self.first_arc.resize(length + 1, self.arcs.size())

    cdef inline int score_row(self, int label) noexcept nogil:
        return 0 if self.span_scores is None else 1 + self.span_scores.row(label)

    cdef inline double score(self, int label, int start, int end) noexcept nogil:
        cdef int row = self.score_row(label)
        return self.span_scores.table[row - 1, start, end] if row and start < end else 0

    cdef size_t most_values(self):
        return self.spans.most_labels * self.length * (self.length + 1) // 2 + self.arcs.size()

    def must_fit(self):
        """Whether the chart stays within its limit even if every span holds every label."""
        return self.most_values() // 4 <= <size_t>self.room

    def anticipate(self, Question question):
        self.spans.usual = question

    def complete(self):
        if not self.is_complete:
            self.values(self.spans.usual)

    cdef forget_items(self):
        """Reset the chart, since an earlier first pass may have been interrupted."""
        self.local_of = PagedMap(self.rules.label_count)
        self.item_count = self.value_count = 0
        self.locals.clear()
        self.openings.clear()
        self.productions.clear()
        self.rows.clear()
        self.masks.clear()
        self.row_at.assign(self.length, vector[int]())
        self.rows_from.assign(self.length, vector[int]())
        self.seconds_from.assign(self.length, vector[int]())
        self.waiting.assign(self.length, vector[Waiting]())

    cdef Values values(self, Question question):
        cdef double* empties = self.spans.empty.best.data()
        if question == VITERBI:
            if self.best is None:
                self.best = forward(self, empties, <double>0, True)
            return self.best
        if question == COUNT:
            self.counts = self.counts or self.plain_sums(False) or self.scaled_sums(False)
            return self.counts
        self.sums = self.sums or self.plain_sums(True) or self.scaled_sums(True)
        return self.sums

    cdef Values plain_sums(self, bint weighted):
        cdef vector[Plain] empties
        if weighted and self.span_scores is not None:
            self.span_scores.find_plain()
        watch_range()
        self.find_plain_empties(weighted, empties)
        return forward(self, empties.data(), Plain(1), weighted)

    cdef Values scaled_sums(self, bint weighted):
        cdef Scaled* empties = self.spans.empty.totals[1 if weighted else 0].data()
        return forward(self, empties, scaled(1, 0), weighted)

    cdef find_plain_empties(self, bint weighted, vector[Plain]& empties):
        cdef Scaled total
        for total in self.spans.empty.totals[1 if weighted else 0]:
            empties.push_back(like(Plain(1), total))

    cdef inline int local(self, int label) except -1 nogil:
        cdef int number = self.local_of.get(label)
        return self.add_local(label) if number == NONE else number

    cdef int add_local(self, int label) except -1 nogil:
        cdef Outside facts = self.spans.facts.around(label)[0]
        cdef int place = self.spans.order.place[label], row = self.score_row(label)
        cdef bint is_second = self.rules.as_second.has(label)
        self.local_of.set(label, self.locals.size())
        self.locals.push_back(Local(label, place, facts, NONE, NONE, NONE, NONE, row, is_second))
        return self.locals.size() - 1

    cdef inline int64_t row(self, int label, int start) noexcept nogil:
        cdef int local = self.local_of.get(label)
        return self.row_at[start][local] if 0 <= local < <int>self.row_at[start].size() else NONE

    cdef int add_row(self, int local, int start) except -1 nogil:
        """Make a row, and let the joins that begin with its label wait for a second premise."""
        cdef int number = self.rows.size(), i, count = self.waiting[start].size()
        cdef bint is_narrow = not self.rules.makers.has(self.locals[local].label)  # one word wide
        self.rows.push_back(Row(self.value_count - start - 1, local))
        self.value_count += 1 if is_narrow else self.length - start
        if self.value_count // 4 > self.room:
            refuse()
        for i in range(self.mask_words):
            self.masks.push_back(0)
        self.row_at[start][local] = number
        self.rows_from[start].push_back(number)
        if self.locals[local].is_second:
            self.seconds_from[start].push_back(number)
        if self.locals[local].begin == NONE:
            self.add_openings(local)
        cdef int begin = self.locals[local].begin, end = self.locals[local].end
        cdef uint64_t before = self.arriving[start]
        cdef uint64_t onward = self.leaving[start + 1] if is_narrow else ~(<uint64_t>0)
        cdef Opening* opening
        self.waiting[start].resize(count + end - begin)
        cdef Waiting* waiting = self.waiting[start].data()
        for i in range(begin, end):
            opening = &self.openings[i]
            waiting[count] = opening.join
            waiting[count].row = number
            count += meet(opening.before, before) & meet(opening.onward, onward) & (
                opening.lead <= start
            )
        self.waiting[start].resize(count)
        return number

    cdef int add_openings(self, int local) except -1 nogil:
        cdef int* openings_from = self.spans.openings_from.data() + self.locals[local].label
        cdef int i, k, first
        cdef Opening opening
        self.locals[local].begin = self.openings.size()
        for i in range(openings_from[0], openings_from[1]):
            opening, first = self.spans.openings[i], self.productions.size()
            for k in range(opening.join.begin, opening.join.end):
                self.add_production(self.spans.productions[k])
            opening.join.begin, opening.join.end = first, self.productions.size()
            opening.join.second = self.local(opening.join.second)
            self.openings.push_back(opening)
        self.locals[local].end = self.openings.size()
        return 0

    cdef int add_links(self, int local) except -1 nogil:
        cdef int* links_from = self.spans.links_from.start.data() + self.locals[local].label
        cdef int i
        self.locals[local].first_link = self.productions.size()
        for i in range(links_from[0], links_from[1]):
            self.add_production(self.spans.link(i)[0])
        self.locals[local].last_link = self.productions.size()
        return 0

    cdef inline int add_production(self, Production made) except -1 nogil:
        made.label = self.local(made.label)
        made.score_row = self.locals[made.label].score_row
        self.productions.push_back(made)
        return 0

    cdef inline int64_t value_at(self, int label, int start, int end) noexcept nogil:
        """Where the value of a non-empty item lies, or ABSENT."""
        cdef int64_t row = self.row(label, start)
        if row == NONE or not self.masks[row * self.mask_words + (end >> 6)] & bit(end):
            return ABSENT
        return self.rows[row].offset + end

    cdef inline bint holds(self, int label, int start, int end, double* best) noexcept nogil:
        """Whether there is such an item, and if so its best log weight, where that is known."""
        cdef int64_t at
        at = self.spans.empty_item[label] if start == end else self.value_at(label, start, end)
        if at != ABSENT and start == end:
            best[0] = self.spans.empty.best[at]
        elif at != ABSENT and self.best is not None:
            best[0] = (<double*>self.best.bytes.data())[at]
        return at != ABSENT

    cdef int find_ways(self, int64_t node, vector[Found]& ways, bint with_costs) except -1 nogil:
        cdef int label = node >> 32, start = node >> 16 & 0xFFFF, end = node & 0xFFFF
        cdef int i, arc
        for i in range(self.rules.makers.start[label], self.rules.makers.start[label + 1]):
            self.find_splits(self.rules.makers.members[i], start, end, ways)
        for arc in range(self.first_arc[start], self.first_arc[end] if end == start + 1 else 0):
            if self.arcs[arc].label == label:
                ways.push_back(found_way(ARC, arc))
                ways[ways.size() - 1].cost = cost_of(self.arcs[arc].log_weight)
            elif self.arcs[arc].label != NONE:
                self.find_lexical(label, self.arcs[arc].label, start, ways)
        return 0

    cdef int find_lexical(
        self, int label, int word, int start, vector[Found]& ways
    ) except -1 nogil:
        cdef int i, output
        cdef Join join
        for i in range(self.rules.unary.start[word], self.rules.unary.start[word + 1]):
            join = self.rules.joins[self.rules.unary.members[i]]
            for output in range(join.begin, join.end):
                if self.rules.outputs[output].label == label:
                    self.find_splits(output, start, start + 1, ways)
        return 0

    cdef int find_splits(self, int output, int start, int end, vector[Found]& ways) except -1 nogil:
        cdef Join join = self.rules.joins[self.rules.outputs[output].join]
        cdef int64_t row
        cdef uint64_t bits
        cdef int word, split
        if join.first == NONE:
            return self.add_way(output, start, start, end, ways) if start == end else 0
        if join.second == NONE:
            return self.add_way(output, start, end, end, ways)
        if self.spans.empty.items.size():
            self.add_way(output, start, start, end, ways)
        row = NONE if start == end else self.row(join.first, start)
        for word in range(start >> 6, (end >> 6) + 1 if row != NONE else 0):
            bits = self.masks[row * self.mask_words + word]
            while bits:
                split = 64 * word + lowest_bit(bits)
                bits &= bits - 1
                if split <= end:
                    self.add_way(output, start, split, end, ways)
        return 0

    cdef inline int add_way(
        self, int output, int start, int split, int end, vector[Found]& ways
    ) except -1 nogil:
        cdef Output* made = &self.rules.outputs[output]
        cdef Join* join = &self.rules.joins[made.join]
        cdef Found way = found_way(made.join, made.finish)
        cdef double left = 0, right = 0, own
        if join.first != NONE:
            if not self.holds(join.first, start, split, &left):
                return 0
            way.left = span_node(join.first, start, split)
        if join.second != NONE:
            if not self.holds(join.second, split, end, &right):
                return 0
            way.right = span_node(join.second, split, end)
        own = self.rules.log_weights[output] + self.score(made.label, start, end)
        way.cost, way.split = cost_of(left + right + own), split
        ways.push_back(way)
        return 0

    cdef int64_t checked(self, int64_t node) except -1:
        cdef int64_t label = node >> 32
        cdef int start = node >> 16 & 0xFFFF, end = node & 0xFFFF
        cdef double unused
        if not self.is_complete:
            self.values(self.spans.usual)
        require(
            0 <= label < self.rules.label_count
            and (start < end <= self.length or start == end == 0)
            and self.holds(label, start, end, &unused),
            "this is no node of the chart",
        )
        return node

    def __len__(self):
        return self.item_count

    def nodes(self):
        cdef int start, end, label
        cdef size_t local
        self.complete()
        for label in self.spans.empty.labels():
            yield span_node(label, 0, 0)
        for start in range(self.length):
            for local in range(self.row_at[start].size()):
                label = self.locals[local].label
                if self.row_at[start][local] != NONE:
                    for end in range(start + 1, self.length + 1):
                        if self.value_at(label, start, end) != ABSENT:
                            yield span_node(label, start, end)

    def labels(self):
        cdef Local local
        found = {local.label for local in self.locals if local.begin != NONE}
        return self.spans.empty.labels() | found

    def find(self, int label, ranges):
        """The node of an item, or None."""
        cdef double unused
        self.complete()
        if not 0 <= label < self.rules.label_count or len(ranges) != 1:
            return None
        start, end = ranges[0] or (0, 0)
        if ranges[0] and not 0 <= start < end <= self.length:
            return None
        return span_node(label, start, end) if self.holds(label, start, end, &unused) else None

    def item(self, int64_t node):
        """A node's label and ranges."""
        return node >> 32, ((node >> 16 & 0xFFFF, node & 0xFFFF) if node & 0xFFFF else None,)

    def log_viterbi(self, int64_t node):
        cdef double best = -INFINITY
        self.values(VITERBI)
        self.checked(node)
        self.holds(node >> 32, node >> 16 & 0xFFFF, node & 0xFFFF, &best)
        return best

    cdef Scaled total(self, int64_t node, Question question) except *:
        cdef int label = node >> 32, start = node >> 16 & 0xFFFF, end = node & 0xFFFF
        if not end:
            return self.spans.empty.totals[<int>question][self.spans.empty_item[label]]
        cdef Values sums = self.values(question)
        return sums.real(self.value_at(label, start, end), sums.shifts[end] - sums.shifts[start])

    def count_modulo(self, int64_t node, uint32_t modulus):
        cdef int label = node >> 32, start = node >> 16 & 0xFFFF, end = node & 0xFFFF
        cdef vector[Residue] empties
        require(modulus > 0, "the modulus must be positive")
        self.checked(node)
        if self.spans.empty.items.size():
            empties = residues_of(self.spans.empty, 0, modulus)
        if not end:
            return empties[self.spans.empty_item[label]].value
        cdef Values residues = forward(self, empties.data(), Residue(1, modulus), False)
        return (<Residue*>residues.bytes.data())[self.value_at(label, start, end)].value

    def flow(self, goals):
        """See `StoredChart.flow`. A sentence has one goal, of weight 1."""
        cdef vector[Plain] empties
        require(len(goals) == 1, "a backward pass needs the one goal of an accepted sentence")
        self.checked(span_node(GOAL, 0, self.length))
        if not self.length:
            goal = self.spans.empty_item[GOAL]
            return self.spans.empty.flow([(goal, log_weight) for _, log_weight in goals])
        cdef Values sums = self.values(INSIDE)
        cdef SpanFlow flow
        if sums.is_plain:
            watch_range()
            self.find_plain_empties(True, empties)
            flow = backward(self, sums, empties.data(), Plain(1))
            if flow is not None:
                return flow
            sums = self.scaled_sums(True)
        return backward(self, sums, self.spans.empty.totals[1].data(), scaled(1, 0))

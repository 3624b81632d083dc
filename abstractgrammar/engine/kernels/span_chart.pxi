# The kernel for plain concatenation on a sentence: a dense chart that stores no hyperedges.
#
# The items of one label and start form a *row*: a bit mask of their ends, and their values side
# by side. This file holds the chart and finds an item's hyperedges again from the masks;
# span_fill.pxi fills it.

cdef struct Waiting:  # a join whose first premise has a row at some start
    int row
    int second  # as a local label
    int begin, end  # outputs

cdef struct Local:  # a label that this sentence has met
    int label
    int place  # in the order of the links, or NONE
    Outside facts
    bint is_found


cdef inline int64_t span_node(int label, int start, int end) noexcept nogil:
    """An empty item has start and end 0."""
    return <int64_t>label << 32 | (start << 16 | end if start < end else 0)


@cython.final
cdef class SpanChart(Hypergraph):
    """`words` holds the label of each word of a sentence, or NONE."""

    cdef SpanRules spans
    cdef Rules rules
    cdef vector[int] words
    cdef int length, mask_words
    cdef vector[uint64_t] arriving, leaving
    cdef int64_t room, item_count, value_count

    cdef PagedMap local_of
    cdef vector[Local] locals
    cdef vector[vector[int]] row_at  # by start, then local label
    cdef vector[int64_t] rows  # a row's value for the end j is at this offset plus j
    cdef vector[uint64_t] masks  # `mask_words` for each row
    cdef vector[vector[Waiting]] waiting  # by start

    cdef vector[double, LargePages[double]] best
    cdef vector[vector[Scaled, LargePages[Scaled]]] totals  # counts, then sums of weights

    def __init__(self, SpanRules spans, words, int64_t room):
        cdef int i
        cdef uint64_t classes
        self.spans, self.rules, self.words, self.room = spans, spans.rules, words, room
        self.length = self.words.size()
        self.mask_words = self.length // 64 + 1
        self.arriving.assign(self.length + 1, SENTENCE_END)
        self.leaving.assign(self.length + 1, SENTENCE_END)
        for i in range(self.length if spans.facts.prune else 0):
            classes = 0 if self.words[i] == NONE else spans.facts.word_bits[self.words[i]]
            self.leaving[i] = self.arriving[i + 1] = classes
        self.local_of = PagedMap(self.rules.label_count)
        self.row_at.resize(self.length)
        self.totals.resize(2)
        self.waiting.resize(self.length)
        cdef Cell cell = new_cell(self)
        with nogil:
            fill_spans(self, cell, <double*>NULL, spans.empty.scores.best.data(), <double>0, True)

    cdef inline int local(self, int label) except -1 nogil:
        cdef int number = self.local_of.get(label)
        return self.add_local(label) if number == NONE else number

    cdef int add_local(self, int label) except -1 nogil:
        cdef Outside facts = self.spans.facts.around(label)[0]
        cdef int place = self.spans.order.place[label]
        self.local_of.set(label, self.locals.size())
        self.locals.push_back(Local(label, place, facts, False))
        return self.locals.size() - 1

    cdef inline int64_t row(self, int label, int start) noexcept nogil:
        cdef int local = self.local_of.get(label)
        return self.row_at[start][local] if 0 <= local < <int>self.row_at[start].size() else NONE

    cdef int add_row(self, int local, int start) except -1 nogil:
        """Make a row, and let the joins that begin with its label wait for their second."""
        cdef int label = self.locals[local].label, number = self.rows.size(), i, output, second
        cdef Join* join
        self.rows.push_back(self.value_count - start - 1)
        self.value_count += 1 if self.spans.is_one_word(label) else self.length - start
        if self.value_count // 4 > self.room:
            refuse()
        self.masks.resize(self.masks.size() + self.mask_words, 0)
        if self.value_count > <int64_t>self.best.size():
            self.best.resize(self.value_count + 4096)
        self.row_at[start][local] = number
        self.locals[local].is_found = True
        for i in range(self.rules.as_first.start[label], self.rules.as_first.start[label + 1]):
            join = &self.rules.joins[self.rules.as_first.members[i]]
            for output in range(join.begin, join.end):
                if self.may_start(self.rules.outputs[output].label, start):
                    second = self.local(join.second)
                    self.waiting[start].push_back(Waiting(number, second, output, join.end))
                    break
        return number

    cdef inline bint may_start(self, int label, int start) noexcept nogil:
        cdef Outside* facts = self.spans.facts.around(label)
        return facts.before & self.arriving[start] and facts.lead <= start

    cdef inline int64_t value_at(self, int label, int start, int end) noexcept nogil:
        """Where the value of a non-empty item lies, or ABSENT."""
        cdef int64_t row = self.row(label, start)
        if row == NONE or not self.masks[row * self.mask_words + (end >> 6)] & bit(end):
            return ABSENT
        return self.rows[row] + end

    cdef inline bint holds(self, int label, int start, int end, double* best) noexcept nogil:
        """Whether there is such an item, and if so its best log weight."""
        cdef int64_t at
        at = self.spans.empty_item[label] if start == end else self.value_at(label, start, end)
        if at != ABSENT:
            best[0] = self.spans.empty.scores.best[at] if start == end else self.best[at]
        return at != ABSENT

    cdef int find_ways(self, int64_t node, vector[Found]& ways, bint with_costs) except -1 nogil:
        cdef int label = node >> 32, start = node >> 16 & 0xFFFF, end = node & 0xFFFF
        cdef int word, i, output
        cdef Join join
        if self.rules.is_word(label):
            ways.push_back(found_way(scaled(1, 0), ARC, start))
            return 0
        for i in range(self.rules.makers.start[label], self.rules.makers.start[label + 1]):
            self.find_splits(self.rules.makers.members[i], start, end, ways)
        word = self.words[start] if end == start + 1 else NONE
        if word != NONE:
            for i in range(self.rules.unary.start[word], self.rules.unary.start[word + 1]):
                join = self.rules.joins[self.rules.unary.members[i]]
                for output in range(join.begin, join.end):
                    if self.rules.outputs[output].label == label:
                        self.find_splits(output, start, end, ways)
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
        cdef Found way = found_way(self.rules.weights[output], made.join, made.finish)
        cdef double left = 0, right = 0
        if join.first != NONE:
            if not self.holds(join.first, start, split, &left):
                return 0
            way.left = span_node(join.first, start, split)
        if join.second != NONE:
            if not self.holds(join.second, split, end, &right):
                return 0
            way.right = span_node(join.second, split, end)
        way.cost, way.split = cost_of(left + right + self.rules.log_weights[output]), split
        ways.push_back(way)
        return 0

    cdef int index_count(self) except -1:
        return self.value_count + self.spans.empty.items.size()

    cdef int index_of(self, int64_t node) noexcept nogil:
        if node & 0xFFFF:
            return self.value_at(node >> 32, node >> 16 & 0xFFFF, node & 0xFFFF)
        return self.value_count + self.spans.empty_item[node >> 32]

    cdef Scaled inside_of(self, int64_t node) noexcept nogil:
        if node & 0xFFFF:
            return self.totals[1][self.index_of(node)]
        return self.spans.empty.inside_of(self.spans.empty_item[node >> 32])

    def __len__(self):
        return self.item_count

    def nodes(self):
        cdef int start, end, label
        cdef size_t local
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
        return self.spans.empty.labels() | {local.label for local in self.locals if local.is_found}

    def find(self, int label, ranges):
        """The node of an item, or None."""
        cdef double unused
        if label >= self.rules.label_count or len(ranges) != 1:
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
        self.holds(node >> 32, node >> 16 & 0xFFFF, node & 0xFFFF, &best)
        return best

    def log_inside(self, int64_t node):
        return to_log(self.total(node, True))

    def count(self, int64_t node):
        return count_of(self.total(node, False))

    cdef Scaled total(self, int64_t node, bint weighted) except *:
        cdef int kind = 1 if weighted else 0
        cdef Scaled* empties = self.spans.empty.scores.totals[kind].data()
        cdef vector[Scaled, LargePages[Scaled]] values
        cdef Cell cell
        if not node & 0xFFFF:
            return empties[self.spans.empty_item[node >> 32]]
        if self.totals[kind].empty():
            cell = new_cell(self)
            with nogil:
                values.resize(self.value_count)
                fill_spans(self, cell, values.data(), empties, scaled(1, 0), weighted)
            self.totals[kind].swap(values)
        return self.totals[kind][self.index_of(node)]

    def count_modulo(self, int64_t node, uint32_t modulus):
        cdef vector[Residue] values, empties
        if self.spans.empty.items.size():
            self.spans.empty.scores.find_residues(self.spans.empty, 0, modulus, empties)
        if not node & 0xFFFF:
            return empties[self.spans.empty_item[node >> 32]].value
        cdef Cell cell = new_cell(self)
        with nogil:
            values.resize(self.value_count)
            fill_spans(self, cell, values.data(), empties.data(), Residue(1, modulus), False)
        return values[self.index_of(node)].value

# A chart that keeps its items in hash tables and stores its hyperedges. tuple_chart.pxi fills it.

cdef struct Entry:
    int label
    int spans  # where its 2 * dimension positions begin

cdef struct Hyperedge:
    int output  # or, for a word, -1 - the number of its arc
    int left, right
    int head  # the item that it builds

cdef struct Slot:
    uint64_t key  # well mixed
    int count  # of its items; 0 for a free slot
    int at  # the item; or in a `Shelf`, where the items are listed

cdef struct Table:
    vector[Slot] slots
    size_t load

cdef enum:
    FIRST_SLOTS = 8


cdef inline size_t home(Table* table, uint64_t key) noexcept nogil:
    return key >> 32 & (table.slots.size() - 1)


cdef inline Slot* probe(Table* table, uint64_t key, size_t at) noexcept nogil:
    """The first slot from `at` on that has this key or is free."""
    cdef Slot* slots = table.slots.data()
    cdef size_t mask = table.slots.size() - 1
    while slots[at & mask].count and slots[at & mask].key != key:
        at += 1
    return &slots[at & mask]


cdef int grow(Table* table) except -1 nogil:
    cdef vector[Slot] old = vector[Slot](max(2 * table.slots.size(), <size_t>FIRST_SLOTS))
    cdef Slot slot
    cdef size_t at
    old.swap(table.slots)
    for slot in old:
        if slot.count:
            at = home(table, slot.key)
            while table.slots[at].count:
                at = (at + 1) & (table.slots.size() - 1)
            table.slots[at] = slot
    return 0


cdef inline int add_load(Table* table) except -1 nogil:
    """Call this when a free slot has been filled."""
    table.load += 1
    return grow(table) if 2 * table.load > table.slots.size() else 0


cdef class StoredChart(Hypergraph):
    cdef Facts facts
    cdef int states, position_bits
    cdef bint is_ordered, has_loops  # of the input
    cdef vector[Entry, LargePages[Entry]] items
    cdef vector[int, LargePages[int]] positions
    cdef vector[Hyperedge, LargePages[Hyperedge]] hyperedges
    cdef vector[int] first_edge  # by item, once the chart is finished
    # One hash table for each label, since work on one label at a time then stays in the cache.
    cdef PagedMap table_of
    cdef vector[Table] tables
    cdef vector[int] made  # the ranges of the item to be found or added
    cdef vector[double] item_scores

    # The scores found so far. Each kind has been computed for the first so many components.
    cdef Components order
    cdef vector[double, LargePages[double]] best
    cdef vector[Scaled, LargePages[Scaled]] totals[2]  # counts, then sums of weights
    cdef int done[3]  # by `Question`

    def __init__(
        self, Facts facts not None, arcs, finals, int states, SpanScores scores, int64_t room
    ):
        cdef InputArc arc
        super().__init__(facts, arcs, finals, states, scores, room)
        self.facts, self.is_ordered = facts, True
        for arc in self.arcs:
            self.is_ordered &= arc.source <= arc.target
            self.has_loops |= arc.source >= arc.target
        self.states, self.position_bits = states, highest_bit(states) + 1
        self.table_of = PagedMap(self.rules.label_count)
        self.made.resize(2 * self.rules.widest)
        self.order = Components()

    cdef inline double score(self, int item) noexcept nogil:
        return 0 if self.span_scores is None else self.item_scores[item]

    cdef inline double score_made(self, int label) noexcept nogil:
        """That of the item with the ranges in `made`."""
        return 0 if self.span_scores is None else self.span_scores.of(label, self.made.data())

    cdef inline bint is_allowed(self, int label) noexcept nogil:
        return self.is_viable(label) and self.score_made(label) != -INFINITY

    cdef inline bint is_viable(self, int label) noexcept nogil:
        """Whether the ranges in `made` agree with all the facts of the label."""
        cdef int size = self.rules.dimensions[label], part, other, start, end, gap
        cdef int* made = self.made.data()
        cdef Outside* outside = self.facts.around(label)
        cdef Outside* facts
        cdef int* gaps = self.facts.gaps.data() + self.facts.gap_at[label]
        for part in range(size):
            start, end = made[2 * part], made[2 * part + 1]
            if start == FLOATING:
                continue
            facts = &outside[part]
            if not (facts.before & self.arriving[start] and facts.after & self.leaving[end]):
                return False
            if not self.has_loops and (start < facts.lead or end + facts.trail >= self.states):
                return False
            for other in range(size if self.is_ordered else 0):
                if other == part or made[2 * other] == FLOATING:
                    continue
                gap = gaps[part * size + other]
                if gap == UNORDERED:
                    if start < made[2 * other + 1] and made[2 * other] < end:
                        return False
                elif made[2 * other] < end + (0 if self.has_loops else gap):
                    return False
        return self.facts.useful[label]

    cdef inline uint64_t key_of(self, int label, int* spans) noexcept nogil:
        """Where the positions fit into a key, no others have the same."""
        cdef int size = 2 * self.rules.dimensions[label], i
        cdef bint fits = size * self.position_bits <= 64
        cdef uint64_t key = 0
        for i in range(size):
            key = key << self.position_bits | spans[i] + 1 if fits else mix(key, spans[i])
        return mix(0, key ^ key >> 32)

    cdef inline int table(self, int label) except -1 nogil:
        if self.table_of.get(label) == NONE:
            self.table_of.set(label, self.tables.size())
            self.tables.emplace_back()
            grow(&self.tables.back())
        return self.table_of.get(label)

    cdef inline Slot* slot_of(self, int label, int table, uint64_t key, int* spans) noexcept nogil:
        """The slot of the item with these ranges, or the free one where it belongs."""
        cdef int size = 2 * self.rules.dimensions[label]
        cdef bint fits = size * self.position_bits <= 64
        cdef Table* held = &self.tables[table]
        cdef Slot* slot = probe(held, key, home(held, key))
        while not fits and slot.count and not self.lies_at(slot.at, spans, size):
            slot = probe(held, key, slot - held.slots.data() + 1)
        return slot

    cdef inline bint lies_at(self, int item, int* spans, int size) noexcept nogil:
        cdef int i
        for i in range(size):
            if self.positions[self.items[item].spans + i] != spans[i]:
                return False
        return True

    cdef inline int check_room(self) except -1 nogil:
        if <int64_t>(self.items.size() + self.hyperedges.size() // 4) > self.room:
            refuse()
        return 0

    cdef inline int link(self, int item, Hyperedge hyperedge) except -1 nogil:
        self.check_room()
        hyperedge.head = item
        self.hyperedges.push_back(hyperedge)
        return 0

    cdef inline int intern(self, int label, int table, uint64_t key, int* spans) except -1 nogil:
        cdef Slot* slot = self.slot_of(label, table, key, spans)
        cdef int item = slot.at
        if not slot.count:
            item = self.add_item(label, spans)
            slot[0] = Slot(key, 1, item)
            add_load(&self.tables[table])
        return item

    cdef inline int add_item(self, int label, int* spans) except -1 nogil:
        cdef int i
        if self.positions.size() > INT_MAX // 2:
            refuse()
        self.items.push_back(Entry(label, self.positions.size()))
        for i in range(2 * self.rules.dimensions[label]):
            self.positions.push_back(spans[i])
        if self.span_scores is not None:
            self.item_scores.push_back(self.span_scores.of(label, spans))
        self.check_room()
        return self.items.size() - 1

    cdef finish(self):
        """Move each item's hyperedges side by side, where they read fast."""
        cdef vector[Hyperedge, LargePages[Hyperedge]] gathered
        cdef int item, at
        with nogil:
            self.first_edge.assign(self.items.size() + 1, 0)
            for at in range(self.hyperedges.size()):
                self.first_edge[self.hyperedges[at].head] += 1
            for item in range(self.items.size()):
                self.first_edge[item + 1] += self.first_edge[item]
            gathered.resize(self.hyperedges.size())
            for at in range(self.hyperedges.size()):  # each item's share is filled from its end
                item = self.hyperedges[at].head
                self.first_edge[item] -= 1
                gathered[self.first_edge[item]] = self.hyperedges[at]
            self.hyperedges.swap(gathered)

    cdef inline void fetch_hyperedges(self, int item) noexcept nogil:
        cdef int at
        for at in range(self.first_edge[item], self.first_edge[item + 1], 4):
            prefetch(&self.hyperedges[at])

    cdef int add_successors(self, int item, vector[int]& found) except -1 nogil:
        cdef int at
        for at in range(self.first_edge[item], self.first_edge[item + 1]):
            if self.hyperedges[at].left != ABSENT:
                found.push_back(self.hyperedges[at].left)
            if self.hyperedges[at].right != ABSENT:
                found.push_back(self.hyperedges[at].right)
        return 0

    cdef int find_ways(self, int64_t item, vector[Found]& ways, bint with_costs) except -1 nogil:
        cdef int at
        for at in range(self.first_edge[item], self.first_edge[item + 1]):
            self.add_way(self.hyperedges[at], ways, with_costs)
        return 0

    cdef inline int add_way(
        self, Hyperedge edge, vector[Found]& ways, bint with_costs
    ) except -1 nogil:
        cdef Output output
        cdef Found way
        cdef double score = self.score(edge.head)
        if edge.output < 0:
            way = found_way(ARC, -1 - edge.output)
        else:
            output = self.rules.outputs[edge.output]
            way = found_way(output.join, output.finish)
            way.left, way.right = edge.left, edge.right
        if with_costs:
            way.cost = cost_of(edge_value(self, edge, self.best.data(), score, True))
            way.left_spans = self.spans_of(edge.left, &way.left_size)
            way.right_spans = self.spans_of(edge.right, &way.right_size)
        ways.push_back(way)
        return 0

    cdef inline int* spans_of(self, int item, int* size) noexcept nogil:
        size[0] = 0 if item == ABSENT else 2 * self.rules.dimensions[self.items[item].label]
        return <int*>NULL if item == ABSENT else self.positions.data() + self.items[item].spans

    cdef int64_t checked(self, int64_t node) except -1:
        require(0 <= node < <int64_t>self.items.size(), "this is no node of the chart")
        return node

    def __len__(self):
        return self.items.size()

    def nodes(self):
        return range(self.items.size())

    def labels(self):
        cdef size_t item
        return {self.items[item].label for item in range(self.items.size())}

    def find(self, int label, ranges):
        """The node of an item, or None."""
        if not 0 <= label < self.rules.label_count or len(ranges) != self.rules.dimensions[label]:
            return None
        for part, span in enumerate(ranges):
            self.made[2 * part], self.made[2 * part + 1] = span or (FLOATING, FLOATING)
        cdef int table = self.table_of.get(label)
        if table == NONE:
            return None
        cdef int* spans = self.made.data()
        cdef Slot* slot = self.slot_of(label, table, self.key_of(label, spans), spans)
        return slot.at if slot.count else None

    def item(self, int item):
        """A node's label and ranges."""
        cdef int size, i
        cdef int* spans = self.spans_of(self.checked(item), &size)
        return self.items[item].label, tuple(
            [None if spans[i] == FLOATING else (spans[i], spans[i + 1]) for i in range(0, size, 2)]
        )

    cdef int reach(self, int item) except -1:
        try:
            if not self.order.is_finished(item):
                with nogil:
                    self.order.search(item, self.items.size(), self)
        except BaseException:  # an interrupted search leaves nodes half visited
            self.order, self.done = Components(), [0, 0, 0]
            raise
        return 0

    cdef Scaled total(self, int64_t item, Question question) except *:
        cdef int kind = question
        self.totals[kind].resize(self.items.size())
        return score_of(self, item, self.totals[kind].data(), &self.done[kind], scaled(1, 0), kind)

    def log_viterbi(self, int item):
        self.checked(item)
        self.best.resize(self.items.size())
        return score_of(self, item, self.best.data(), &self.done[<int>VITERBI], <double>0, True)

    def count_modulo(self, int item, uint32_t modulus):
        require(modulus > 0, "the modulus must be positive")
        return residues_of(self, self.checked(item), modulus)[item].value

    cdef StoredFlow new_flow(self):
        return StoredFlow(self)

    def flow(self, goals):
        """The backward pass from some (node, log weight), whose inside weights must be finite."""
        cdef StoredFlow flow = self.new_flow()
        cdef int item
        require(len(goals) > 0, "a rejected input has no backward pass")
        for item, log_weight in goals:
            flow.enter(self.checked(item), from_log(log_weight))
        flow.run()
        return flow

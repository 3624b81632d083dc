# The kernel for tuples of ranges: an agenda and a hashed chart, with its hyperedges stored.
# It takes any program of tuple operations and any input automaton, in time and space that grow
# with the items found and not with the square of the input's length.

cdef enum:
    DIRECT_STATES = 128  # up to this many, the boundary index is an array and not a hash table

cdef struct Entry:
    int label
    int spans  # where its 2 * dimension positions begin
    int newest  # its latest hyperedge

cdef struct Hyperedge:
    int output  # or, for a word, -1 - the number of its arc
    int left, right
    int older

cdef struct Slot:
    uint32_t tag  # the rest of the hash, so that a probe seldom has to visit the item
    int item

cdef struct Shelf:  # the chart's items of one label
    int everything  # a bucket
    int boundaries  # where its array of buckets begins

cdef struct InputArc:
    int source, label, target
    double log_weight


cdef class TupleChart(Hypergraph):
    """`arcs` holds (source, label or NONE, target, log weight) for each arc of the input."""

    cdef Rules rules
    cdef Facts facts
    cdef vector[InputArc] arcs
    cdef int states
    cdef bint is_ordered, has_loops
    cdef vector[uint64_t] arriving, leaving  # the words at each state
    cdef int64_t room, work, attempts

    cdef vector[Entry] items
    cdef vector[int] positions
    cdef vector[Hyperedge] hyperedges
    cdef vector[Slot] slots
    cdef vector[int] made, taken  # the ranges of a join's result, and of its new premise

    cdef PagedMap shelf_of
    cdef vector[Shelf] shelves
    cdef vector[int] bucket_at
    cdef unordered_map[uint64_t, int] far_bucket_at
    cdef deque[vector[int]] buckets  # each holds, item after item, its number and its positions

    cdef TupleScores scores

    def __init__(self, Facts facts, arcs, finals, int states, int64_t room):
        cdef InputArc arc
        cdef uint64_t words
        self.rules, self.facts, self.states, self.room = facts.rules, facts, states, room
        self.arriving.assign(states, 0)
        self.leaving.assign(states, 0)
        self.arriving[0] = SENTENCE_END
        for state in finals:
            self.leaving[state] = SENTENCE_END
        self.is_ordered = True
        for arc.source, arc.label, arc.target, arc.log_weight in arcs:
            self.arcs.push_back(arc)
            self.is_ordered &= arc.source <= arc.target
            self.has_loops |= arc.source >= arc.target
            words = 0 if arc.label == NONE else facts.word_bits[arc.label]
            self.leaving[arc.source] |= words
            self.arriving[arc.target] |= words
        if not facts.prune:
            self.arriving.assign(states, SENTENCE_END)
            self.leaving.assign(states, SENTENCE_END)
        self.slots.assign(1024, Slot(0, NONE))
        self.made.resize(2 * self.rules.widest + 2)
        self.taken.resize(2 * self.rules.widest + 2)
        self.shelf_of = PagedMap(self.rules.label_count)
        self.scores = TupleScores()

    def fill(self, int64_t patience):
        """Derive everything. Give up, and return False, after `patience` attempted joins."""
        cdef size_t item = 0
        with nogil:
            self.add_axioms()
            while item < self.items.size() and self.attempts <= patience:
                self.enter(item)
                item += 1
            self.drop_index()
        return item == self.items.size()

    cdef void drop_index(self) noexcept nogil:
        self.buckets.clear()
        self.far_bucket_at.clear()

    cdef int add_axioms(self) except -1 nogil:
        cdef int i
        for i in range(self.arcs.size()):
            if self.arcs[i].label != NONE:
                self.made[0], self.made[1] = self.arcs[i].source, self.arcs[i].target
                self.record(self.arcs[i].label, Hyperedge(-1 - i, ABSENT, ABSENT, NONE))
        for i in range(self.rules.empty_joins.size()):
            self.apply(&self.rules.joins[self.rules.empty_joins[i]], ABSENT, NULL, ABSENT, NULL)
        return 0

    cdef int enter(self, int item) except -1 nogil:
        """Move an item from the agenda to the chart, and draw its consequences."""
        cdef int label = self.items[item].label, i
        cdef Join* join
        for i in range(2 * self.rules.dimensions[label]):
            self.taken[i] = self.positions[self.items[item].spans + i]
        for i in range(self.rules.unary.start[label], self.rules.unary.start[label + 1]):
            join = &self.rules.joins[self.rules.unary.members[i]]
            if self.rules.operations[join.operation].copies:
                self.place_copies(join, item, 0)
            else:
                self.apply(join, item, self.taken.data(), ABSENT, NULL)
        # Shelving between the two roles lets an item pair with itself exactly once.
        for i in range(self.rules.as_first.start[label], self.rules.as_first.start[label + 1]):
            self.pair_up(&self.rules.joins[self.rules.as_first.members[i]], item, 0)
        self.shelve(item, label)
        for i in range(self.rules.as_second.start[label], self.rules.as_second.start[label + 1]):
            self.pair_up(&self.rules.joins[self.rules.as_second.members[i]], item, 1)
        return spend(&self.work, 30)

    cdef inline int pair_up(self, Join* join, int item, int side) except -1 nogil:
        """Try the partners that touch `item` at a boundary which the operation needs."""
        cdef int shelf = self.shelf_of.get(join.first if side else join.second)
        cdef int i, end = NONE, awaiting = NONE, boundary = NONE, position = 0
        cdef Piece* piece
        self.work += 1
        if shelf == NONE:
            return 0
        cdef Operation* operation = &self.rules.operations[join.operation]
        for i in range(operation.begin, operation.end):
            piece = &self.rules.pieces[i]
            if i > operation.begin and piece.component != (piece - 1).component:
                end = awaiting = NONE
            if piece.side != side:
                if end != NONE:
                    boundary, position = 2 * piece.part, end
                    break
                awaiting = piece.part
            elif self.taken[2 * piece.part] != FLOATING:
                if awaiting != NONE:
                    boundary, position = 2 * awaiting + 1, self.taken[2 * piece.part]
                    break
                end = self.taken[2 * piece.part + 1]
        if boundary == NONE:
            return self.try_bucket(self.shelves[shelf].everything, join, item, side)
        self.try_bucket(self.bucket(shelf, boundary, position), join, item, side)
        return self.try_bucket(self.bucket(shelf, boundary, FLOATING), join, item, side)

    cdef inline int try_bucket(self, int bucket, Join* join, int item, int side) except -1 nogil:
        if bucket == NONE:
            return 0
        cdef int stride = 1 + 2 * self.rules.dimensions[join.first if side else join.second]
        cdef int* partner = self.buckets[bucket].data()
        cdef int* last = partner + self.buckets[bucket].size()
        self.attempts += last - partner
        spend(&self.work, last - partner)
        while partner < last:
            if side:
                self.apply(join, partner[0], partner + 1, item, self.taken.data())
            else:
                self.apply(join, item, self.taken.data(), partner[0], partner + 1)
            partner += stride
        return 0

    cdef inline int apply(
        self, Join* join, int left, int* left_spans, int right, int* right_spans
    ) except -1 nogil:
        cdef Operation* operation = &self.rules.operations[join.operation]
        cdef Piece* piece = self.rules.pieces.data() + operation.begin
        cdef Piece* last = self.rules.pieces.data() + operation.end
        cdef int* made = self.made.data()
        cdef int* span
        cdef int component, start, end
        for component in range(operation.dimension):
            start = end = FLOATING
            while piece < last and piece.component == component:
                span = (right_spans if piece.side else left_spans) + 2 * piece.part
                piece += 1
                if span[0] != FLOATING:
                    if start == FLOATING:
                        start = span[0]
                    elif end != span[0]:
                        return 0
                    end = span[1]
            made[2 * component], made[2 * component + 1] = start, end
        return self.conclude(join, left, right)

    cdef int place_copies(self, Join* join, int item, int component) except -1 nogil:
        """Put the first use of each piece where it is, and later ones wherever its words recur."""
        cdef Operation* operation = &self.rules.operations[join.operation]
        if component == operation.dimension:
            return self.conclude(join, item, ABSENT)
        cdef int part = self.rules.pieces[operation.begin + component].part, at, same
        cdef int start = self.taken[2 * part], length = self.taken[2 * part + 1] - start
        if start == FLOATING or self.facts.place_of(operation[0], 0, part) == operation.begin + component:
            self.made[2 * component], self.made[2 * component + 1] = start, start + length
            return self.place_copies(join, item, component + 1)
        spend(&self.work, self.states)
        for at in range(self.states - length):
            same = 0
            while same < length and self.arcs[at + same].label == self.arcs[start + same].label:
                same += 1
            if same == length:
                self.made[2 * component], self.made[2 * component + 1] = at, at + length
                self.place_copies(join, item, component + 1)
        return 0

    cdef inline int conclude(self, Join* join, int left, int right) except -1 nogil:
        cdef int output, label
        for output in range(join.begin, join.end):
            label = self.rules.outputs[output].label
            if self.is_viable(label):
                self.record(label, Hyperedge(output, left, right, NONE))
        return 0

    cdef inline bint is_viable(self, int label) noexcept nogil:
        """Whether the ranges in `made` agree with all the facts of the label."""
        cdef int size = self.rules.dimensions[label], part, other, start, end, gap
        cdef int* made = self.made.data()
        cdef Outside* outside = self.facts.outside.data() + self.facts.part_at[label]
        cdef int* gaps = self.facts.gaps.data() + self.facts.gap_at[label]
        for part in range(size):
            start, end = made[2 * part], made[2 * part + 1]
            if start == FLOATING:
                continue
            if not (outside[part].before & self.arriving[start] and outside[part].after & self.leaving[end]):
                return False
            if not self.has_loops and (start < outside[part].lead or end + outside[part].trail >= self.states):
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

    cdef inline uint64_t hash_of(self, int label, int* spans) noexcept nogil:
        cdef uint64_t code = mix(1, label)
        cdef int part
        for part in range(self.rules.dimensions[label]):
            code = mix(code, <uint64_t><uint32_t>spans[2 * part] << 32 | <uint32_t>spans[2 * part + 1])
        return code

    cdef inline Slot* slot_of(self, int label) noexcept nogil:
        """The slot of the item with the ranges in `made`, or the free one where it belongs."""
        cdef uint32_t tag = self.hash_of(label, self.made.data()) >> 16
        cdef size_t mask = self.slots.size() - 1, at = tag & mask
        cdef size_t size = 2 * self.rules.dimensions[label] * sizeof(int)
        cdef Entry* entry
        while self.slots[at].item != NONE:
            if self.slots[at].tag == tag:
                entry = &self.items[self.slots[at].item]
                if entry.label == label and not memcmp(self.positions.data() + entry.spans, self.made.data(), size):
                    break
            at = (at + 1) & mask
        self.slots[at].tag = tag
        return &self.slots[at]

    cdef int record(self, int label, Hyperedge hyperedge) except -1 nogil:
        """Add a hyperedge to the item with the ranges in `made`."""
        return self.link(self.intern(label), hyperedge)

    cdef inline int link(self, int item, Hyperedge hyperedge) except -1 nogil:
        if <int64_t>(self.items.size() + self.hyperedges.size() // 4) > self.room:
            refuse()
        hyperedge.older = self.items[item].newest
        self.items[item].newest = self.hyperedges.size()
        self.hyperedges.push_back(hyperedge)
        return 0

    cdef inline int intern(self, int label) except -1 nogil:
        cdef Slot* slot = self.slot_of(label)
        cdef int i, item = slot.item
        if item == NONE:
            if self.positions.size() > INT_MAX // 2:
                refuse()
            item = slot.item = self.items.size()
            self.items.push_back(Entry(label, self.positions.size(), NONE))
            for i in range(2 * self.rules.dimensions[label]):
                self.positions.push_back(self.made[i])
            if 2 * self.items.size() > self.slots.size():
                self.grow_slots()
        return item

    cdef int grow_slots(self) except -1 nogil:
        cdef vector[Slot] grown
        cdef size_t i, at, mask = 4 * self.slots.size() - 1
        grown.assign(mask + 1, Slot(0, NONE))
        for i in range(self.slots.size()):
            if self.slots[i].item != NONE:
                at = self.slots[i].tag & mask
                while grown[at].item != NONE:
                    at = (at + 1) & mask
                grown[at] = self.slots[i]
        self.slots.swap(grown)
        return 0

    cdef inline uint64_t bucket_key(self, int shelf, int boundary, int position) noexcept nogil:
        return <uint64_t>(self.shelves[shelf].boundaries + boundary) * (self.states + 1) + position + 1

    cdef inline int bucket(self, int shelf, int boundary, int position) noexcept nogil:
        cdef uint64_t key = self.bucket_key(shelf, boundary, position)
        if self.states <= DIRECT_STATES:
            return self.bucket_at[key]
        cdef unordered_map[uint64_t, int].iterator at = self.far_bucket_at.find(key)
        return NONE if at == self.far_bucket_at.end() else dereference(at).second

    cdef int shelve(self, int item, int label) except -1 nogil:
        cdef int size = 2 * self.rules.dimensions[label], shelf = self.shelf_of.get(label)
        cdef int boundary, bucket
        if not self.facts.is_joined(label):
            return 0
        if shelf == NONE:
            shelf = self.shelves.size()
            self.shelf_of.set(label, shelf)
            self.shelves.push_back(Shelf(self.new_bucket(), shelf * 2 * self.rules.widest))
            if self.states <= DIRECT_STATES:
                self.bucket_at.resize(self.bucket_key(shelf, size, FLOATING), NONE)
        self.put(self.shelves[shelf].everything, item, size)
        for boundary in range(size):
            bucket = self.bucket(shelf, boundary, self.taken[boundary])
            if bucket == NONE:
                bucket = self.new_bucket()
                if self.states <= DIRECT_STATES:
                    self.bucket_at[self.bucket_key(shelf, boundary, self.taken[boundary])] = bucket
                else:
                    self.far_bucket_at[self.bucket_key(shelf, boundary, self.taken[boundary])] = bucket
            self.put(bucket, item, size)
        return 0

    cdef inline int new_bucket(self) except -1 nogil:
        self.buckets.resize(self.buckets.size() + 1)
        return self.buckets.size() - 1

    cdef inline int put(self, int bucket, int item, int size) except -1 nogil:
        cdef vector[int]* contents = &self.buckets[bucket]
        if contents.empty():
            contents.reserve(2 * (size + 1))
        contents.push_back(item)
        contents.insert(contents.end(), self.taken.begin(), self.taken.begin() + size)
        return 0

    cdef int add_successors(self, int item, vector[int]& found) except -1 nogil:
        cdef int at = self.items[item].newest
        while at != NONE:
            if self.hyperedges[at].left != ABSENT:
                found.push_back(self.hyperedges[at].left)
            if self.hyperedges[at].right != ABSENT:
                found.push_back(self.hyperedges[at].right)
            at = self.hyperedges[at].older
        return 0

    cdef int find_ways(self, int64_t item, vector[Found]& ways, bint with_costs) except -1 nogil:
        cdef int at = self.items[item].newest
        cdef Hyperedge edge
        cdef Output output
        cdef Found way
        while at != NONE:
            edge = self.hyperedges[at]
            at = edge.older
            if edge.output < 0:
                way = found_way(from_log(self.arcs[-1 - edge.output].log_weight), ARC, -1 - edge.output)
            else:
                output = self.rules.outputs[edge.output]
                way = found_way(self.rules.weights[edge.output], output.join, output.finish)
                way.left, way.right = edge.left, edge.right
            if with_costs:
                way.cost = cost_of(edge_value(self, edge, self.scores.best.data(), <double>0, True))
                way.left_spans = self.spans_of(edge.left, &way.left_size)
                way.right_spans = self.spans_of(edge.right, &way.right_size)
            ways.push_back(way)
        return 0

    cdef int index_count(self) except -1:
        return self.items.size()

    cdef int index_of(self, int64_t item) noexcept nogil:
        return item

    cdef Scaled inside_of(self, int64_t item) noexcept nogil:
        return self.scores.totals[1][item]

    cdef int* spans_of(self, int item, int* size) noexcept nogil:
        size[0] = 0 if item == ABSENT else 2 * self.rules.dimensions[self.items[item].label]
        return <int*>NULL if item == ABSENT else self.positions.data() + self.items[item].spans

    def __len__(self):
        return self.items.size()

    def nodes(self):
        return range(self.items.size())

    def labels(self):
        cdef size_t item
        return {self.items[item].label for item in range(self.items.size())}

    def find(self, int label, ranges):
        """The node of an item, or None."""
        if label >= self.rules.label_count or len(ranges) != self.rules.dimensions[label]:
            return None
        for part, span in enumerate(ranges):
            self.made[2 * part], self.made[2 * part + 1] = span or (FLOATING, FLOATING)
        cdef int item = self.slot_of(label).item
        return None if item == NONE else item

    def item(self, int item):
        """A node's label and ranges."""
        cdef int size, i
        cdef int* spans = self.spans_of(item, &size)
        return self.items[item].label, tuple(
            [None if spans[i] == FLOATING else (spans[i], spans[i + 1]) for i in range(0, size, 2)]
        )

    def log_viterbi(self, int item):
        return self.scores.log_viterbi(self, item)

    def log_inside(self, int item):
        return to_log(self.scores.total(self, item, True))

    def count(self, int item):
        return count_of(self.scores.total(self, item, False))

    def count_modulo(self, int item, uint32_t modulus):
        cdef vector[Residue] residues
        self.scores.find_residues(self, item, modulus, residues)
        return residues[item].value

# The kernel for tuples of ranges: an agenda and a hashed chart, with its hyperedges stored.
# It takes any program of tuple operations and any input automaton, in time and space that grow
# with the items found and not with the square of the input's length.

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

    cdef Lookups lookups
    cdef Buckets buckets
    cdef PagedMap filed  # by label: how many items the buckets hold
    cdef vector[int] heads  # of the hyperedges, until they are gathered

    cdef TupleScores scores

    def __init__(self, Lookups lookups, arcs, finals, int states, int64_t room):
        cdef InputArc arc
        cdef uint64_t words
        cdef Facts facts = lookups.facts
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
        self.lookups, self.buckets = lookups, Buckets()
        self.filed = PagedMap(self.rules.label_count)
        self.scores = TupleScores()

    def fill(self, int64_t patience):
        """Derive everything. Give up, and return False, after `patience` attempted joins."""
        cdef size_t item = 0
        with nogil:
            self.add_axioms()
            while item < self.items.size() and self.attempts <= patience:
                self.enter(item)
                item += 1
        self.finish()
        return item == self.items.size()

    cdef finish(self):
        """Drop the index, and move each item's hyperedges side by side, where they read fast."""
        cdef vector[Hyperedge] gathered
        cdef vector[int] next_at, none
        cdef int item, at, total = 0
        self.buckets = None
        with nogil:
            next_at.assign(self.items.size(), 0)
            for at in range(self.heads.size()):
                next_at[self.heads[at]] += 1
            for item in range(self.items.size()):
                total, next_at[item] = total + next_at[item], total
                self.items[item].newest = NONE
            gathered.resize(total)
            for at in range(total):
                item = self.heads[at]
                gathered[next_at[item]] = self.hyperedges[at]
                gathered[next_at[item]].older = self.items[item].newest
                self.items[item].newest = next_at[item]
                next_at[item] += 1
            self.hyperedges.swap(gathered)
            self.heads.swap(none)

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
        # Filing between the two roles lets an item pair with itself exactly once.
        for i in range(self.rules.as_first.start[label], self.rules.as_first.start[label + 1]):
            self.pair_up(self.rules.as_first.members[i], item, 0)
        self.file(item, label)
        for i in range(self.rules.as_second.start[label], self.rules.as_second.start[label + 1]):
            self.pair_up(self.rules.as_second.members[i], item, 1)
        return spend(&self.work, 30)

    cdef int file(self, int item, int label) except -1 nogil:
        cdef uint64_t boundaries, key
        cdef int i
        self.filed.set(label, max(self.filed.get(label), 0) + 1)
        for i in range(self.lookups.masks_of.start[label], self.lookups.masks_of.start[label + 1]):
            boundaries = self.lookups.masks[self.lookups.masks_of.members[i]]
            key = key_seed(label, boundaries)
            while boundaries:
                key = mix(key, self.taken[lowest_bit(boundaries)])
                boundaries &= boundaries - 1
            self.buckets.add(label, key, item, self.taken.data(), 2 * self.rules.dimensions[label])
        return 0

    cdef inline int pair_up(self, int number, int item, int side) except -1 nogil:
        """Try a join with `item` as one premise, and each filed item that may fit as the other."""
        cdef Lookup* plan = &self.lookups.plans[2 * number + side]
        cdef int filed = self.filed.get(plan.label), i, low, high
        self.work += 1
        if filed == NONE:
            return 0
        cdef Join* join = &self.rules.joins[number]
        cdef uint64_t key = key_seed(plan.label, plan.boundaries)
        if plan.method == BY_ONE_MEETING:
            return self.pair_by_one_meeting(join, plan.label, item, side)
        if plan.method == BY_ALL_MEETINGS:
            for i in range(plan.begin, plan.end):
                key = mix(key, self.taken[self.lookups.mine[i]])
            return self.try_bucket(plan.label, key, join, item, side)
        low = high = self.taken[self.lookups.mine[plan.begin]]
        if plan.method == AFTER:
            low, high = low + plan.gap, self.states - 1
        else:
            low, high = 0, high - plan.gap
        if self.has_loops or high - low > filed:
            return self.try_bucket(plan.label, key_seed(plan.label, 0), join, item, side)
        for i in range(low, high + 1):
            self.try_bucket(plan.label, mix(key, i), join, item, side)
        return 0

    cdef int pair_by_one_meeting(self, Join* join, int label, int item, int side) except -1 nogil:
        """Look past the item's empty components for a boundary that the partner must touch."""
        cdef Operation* operation = &self.rules.operations[join.operation]
        cdef int i, end = NONE, awaiting = NONE, boundary = NONE, position = 0
        cdef Piece* piece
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
        if not 0 <= boundary < INDEXED_BOUNDARIES:
            return self.try_bucket(label, key_seed(label, 0), join, item, side)
        cdef uint64_t key = key_seed(label, bit(boundary))
        self.try_bucket(label, mix(key, position), join, item, side)
        return self.try_bucket(label, mix(key, FLOATING), join, item, side)

    cdef inline int try_bucket(self, int label, uint64_t key, Join* join, int item, int side) except -1 nogil:
        cdef Bucket* bucket = self.buckets.find(label, key)
        if not bucket.count:
            return 0
        cdef int stride = 1 + 2 * self.rules.dimensions[label]
        cdef int* partner = self.buckets.contents.data() + bucket.offset
        cdef int* last = partner + <int64_t>bucket.count * stride
        self.attempts += bucket.count
        spend(&self.work, 3 * bucket.count)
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
        cdef int size = 2 * self.rules.dimensions[label], same
        cdef Entry* entry
        while self.slots[at].item != NONE:
            if self.slots[at].tag == tag:
                entry = &self.items[self.slots[at].item]
                same = 0
                while entry.label == label and same < size and self.positions[entry.spans + same] == self.made[same]:
                    same += 1
                if entry.label == label and same == size:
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
        self.heads.push_back(item)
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

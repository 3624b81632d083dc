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
    int older  # the item's next hyperedge; until the chart is finished, the item itself

cdef struct Slot:
    uint64_t key  # the positions themselves where they fit, else their hash
    int label
    int item

cdef struct InputArc:
    int source, label, target
    double log_weight


cdef inline size_t home(int label, uint64_t key) noexcept nogil:
    return mix(mix(1, label), key) >> 20


cdef class TupleChart(Hypergraph):
    """`arcs` holds (source, label or NONE, target, log weight) for each arc of the input."""

    cdef Rules rules
    cdef Facts facts
    cdef vector[InputArc] arcs
    cdef int states, position_bits
    cdef bint is_ordered, has_loops
    cdef vector[uint64_t] arriving, leaving  # the words at each state
    cdef int64_t room, work, attempts

    cdef vector[Entry] items
    cdef vector[int] positions
    cdef vector[Hyperedge] hyperedges
    cdef vector[Slot] slots
    cdef vector[int] made  # the ranges of a join's result
    cdef vector[vector[int]] turns  # the agenda: each turn takes the waiting items of one label
    cdef PagedMap turn_of  # by label
    cdef vector[int] batch  # the ranges of the items whose turn it is
    cdef int* taken  # those of the item in hand

    cdef Lookups lookups
    cdef Buckets buckets
    cdef PagedMap filed  # by label: how many items the buckets hold

    cdef TupleScores scores

    def __init__(self, Lookups lookups, arcs, finals, int states, int64_t room):
        cdef InputArc arc
        cdef uint64_t words
        cdef Facts facts = lookups.facts
        self.rules, self.facts, self.states, self.room = facts.rules, facts, states, room
        self.position_bits = highest_bit(states) + 1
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
        self.slots.assign(1024, Slot(0, NONE, NONE))
        self.made.resize(2 * self.rules.widest + 2)
        self.turn_of = PagedMap(self.rules.label_count)
        self.lookups, self.buckets = lookups, Buckets()
        self.filed = PagedMap(self.rules.label_count)
        self.scores = TupleScores()

    def fill(self, int64_t patience):
        """Derive everything. Give up, and return False, after `patience` attempted joins."""
        cdef vector[int] waiting
        cdef size_t turn = 0
        with nogil:
            self.add_axioms()
            while turn < self.turns.size() and self.attempts <= patience:
                waiting.swap(self.turns[turn])
                self.turn_of.set(self.items[waiting[0]].label, NONE)
                self.enter(waiting.data(), waiting.size())
                waiting.clear()
                turn += 1
        if turn < self.turns.size():
            return False
        self.finish()
        return True

    cdef finish(self):
        """Drop the index, and move each item's hyperedges side by side, where they read fast."""
        cdef vector[Hyperedge] gathered
        cdef vector[int] next_at
        cdef int item, at, total = 0
        self.buckets = None
        self.turns.clear()
        with nogil:
            next_at.assign(self.items.size(), 0)
            for at in range(self.hyperedges.size()):
                next_at[self.hyperedges[at].older] += 1
            for item in range(self.items.size()):
                total, next_at[item] = total + next_at[item], total
            gathered.resize(total)
            for at in range(total):
                item = self.hyperedges[at].older
                gathered[next_at[item]] = self.hyperedges[at]
                gathered[next_at[item]].older = self.items[item].newest
                self.items[item].newest = next_at[item]
                next_at[item] += 1
            self.hyperedges.swap(gathered)

    cdef int add_axioms(self) except -1 nogil:
        cdef int i
        for i in range(self.arcs.size()):
            if self.arcs[i].label != NONE:
                self.made[0], self.made[1] = self.arcs[i].source, self.arcs[i].target
                self.record(self.arcs[i].label, Hyperedge(-1 - i, ABSENT, ABSENT, NONE))
        for i in range(self.rules.empty_joins.size()):
            self.apply(&self.rules.joins[self.rules.empty_joins[i]], ABSENT, NULL, ABSENT, NULL)
        return 0

    cdef int enter(self, int* items, int count) except -1 nogil:
        """Move items of one label from the agenda to the chart, and draw their consequences.

        Taking them together, join by join, keeps what each join touches in the cache.
        """
        cdef int label = self.items[items[0]].label, size = 2 * self.rules.dimensions[label], i, n
        cdef Join* join
        self.batch.resize(<size_t>count * size)
        for n in range(count):
            for i in range(size):
                self.batch[<size_t>n * size + i] = self.positions[self.items[items[n]].spans + i]
        for i in range(self.rules.unary.start[label], self.rules.unary.start[label + 1]):
            join = &self.rules.joins[self.rules.unary.members[i]]
            for n in range(count):
                self.take(n, size)
                if self.rules.operations[join.operation].copies:
                    self.place_copies(join, items[n], 0)
                else:
                    self.apply(join, items[n], self.taken, ABSENT, NULL)
        # Filing between the two roles lets items of one batch pair with each other exactly once.
        self.pair_all(self.rules.as_first, 0, items, count)
        for n in range(count):
            self.take(n, size)
            self.file(items[n], label)
        return self.pair_all(self.rules.as_second, 1, items, count)

    cdef inline int take(self, size_t place, int size) except -1 nogil:
        self.taken = self.batch.data() + place * size
        return spend(&self.work, 5)

    cdef int pair_all(self, Groups joins, int side, int* items, int count) except -1 nogil:
        cdef int label = self.items[items[0]].label, i, n, filed
        cdef Lookup* plan
        for i in range(joins.start[label], joins.start[label + 1]):
            plan = &self.lookups.plans[2 * joins.members[i] + side]
            filed = self.filed.get(plan.label)
            for n in range(0 if filed == NONE else count):
                self.take(n, 2 * self.rules.dimensions[label])
                self.pair_up(&self.rules.joins[joins.members[i]], plan, filed, items[n], side)
        return 0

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
            self.buckets.add(label, key, item, self.taken, 2 * self.rules.dimensions[label])
        return 0

    cdef inline int pair_up(self, Join* join, Lookup* plan, int filed, int item, int side) except -1 nogil:
        """Try a join with `item` as one premise, and each filed item that may fit as the other."""
        cdef int i, low, high, position
        cdef Need* need
        for i in range(plan.first_need, plan.last_need):
            need = &self.lookups.needs[i]
            position = self.taken[need.boundary]
            if not need.words & (self.leaving[position] if need.boundary & 1 else self.arriving[position]):
                return 0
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
                self.apply(join, partner[0], partner + 1, item, self.taken)
            else:
                self.apply(join, item, self.taken, partner[0], partner + 1)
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
        cdef Outside* outside = self.facts.around(label)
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

    cdef inline Slot* slot_of(self, int label) noexcept nogil:
        """The slot of the item with the ranges in `made`, or the free one where it belongs."""
        cdef int size = 2 * self.rules.dimensions[label], i
        cdef bint fits = size * self.position_bits <= 64
        cdef uint64_t key = 0
        for i in range(size):
            key = key << self.position_bits | self.made[i] + 1 if fits else mix(key, self.made[i])
        cdef size_t mask = self.slots.size() - 1, at = home(label, key) & mask
        cdef Slot* slot = &self.slots[at]
        while slot.item != NONE:
            if slot.key == key and slot.label == label and (fits or self.is_made(slot.item, size)):
                return slot
            at = (at + 1) & mask
            slot = &self.slots[at]
        slot.key, slot.label = key, label
        return slot

    cdef inline bint is_made(self, int item, int size) noexcept nogil:
        cdef int i
        for i in range(size):
            if self.positions[self.items[item].spans + i] != self.made[i]:
                return False
        return True

    cdef int record(self, int label, Hyperedge hyperedge) except -1 nogil:
        """Add a hyperedge to the item with the ranges in `made`."""
        cdef int known = self.items.size(), item = self.intern(label)
        if item == known:
            if self.turn_of.get(label) == NONE:
                self.turn_of.set(label, self.turns.size())
                self.turns.resize(self.turns.size() + 1)
            self.turns[self.turn_of.get(label)].push_back(item)
        return self.link(item, hyperedge)

    cdef inline int link(self, int item, Hyperedge hyperedge) except -1 nogil:
        if <int64_t>(self.items.size() + self.hyperedges.size() // 4) > self.room:
            refuse()
        hyperedge.older = item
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
        cdef size_t i, at, mask = 2 * self.slots.size() - 1
        grown.assign(mask + 1, Slot(0, NONE, NONE))
        for i in range(self.slots.size()):
            if self.slots[i].item != NONE:
                at = home(self.slots[i].label, self.slots[i].key) & mask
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

# The kernel for tuples of ranges: an agenda, and joins by position. It takes any program of tuple
# operations and any input automaton, in time and space that grow with the items found and not
# with the square of the input's length.

cdef enum:
    DELAY = 16

cdef struct Delayed:
    uint64_t key
    int label, table
    Hyperedge hyperedge


cdef class TupleChart(StoredChart):
    """Call `fill` before anything else."""

    cdef int64_t work, attempts, patience, spare
    cdef double ratio
    cdef vector[vector[int]] turns  # the agenda: each turn takes the waiting items of one label
    cdef PagedMap turn_of  # by label
    cdef vector[int] batch  # the ranges of the items whose turn it is
    cdef int* taken  # those of the item in hand

    cdef Delayed delayed[DELAY]  # a ring of hyperedges that are not entered yet
    cdef vector[int] delayed_spans
    cdef size_t recorded, settled

    cdef Lookups lookups
    cdef PagedMap shelf_of  # by label
    cdef vector[Shelf] shelves

    def __init__(
        self, Lookups lookups not None, arcs, finals, int states, SpanScores scores, int64_t room
    ):
        super().__init__(lookups.facts, arcs, finals, states, scores, room)
        self.lookups = lookups
        self.shelf_of = PagedMap(self.rules.label_count)
        self.turn_of = PagedMap(self.rules.label_count)
        self.delayed_spans.resize(DELAY * self.made.size())
        self.patience = self.spare = INT64_MAX

    def fill(self, int64_t patience, int64_t spare=INT64_MAX, double ratio=0):
        """Derive everything, or give up and return False.

        It gives up after `patience` attempted joins, or once it has stored `ratio` inferences for
        each item and `spare` more.
        """
        cdef vector[int] waiting
        cdef size_t turn = 0
        self.patience, self.spare, self.ratio = patience, spare, ratio
        with nogil:
            self.add_axioms()
            self.settle_all()
            while turn < self.turns.size() and not self.gives_up():
                waiting.swap(self.turns[turn])
                self.turn_of.set(self.items[waiting[0]].label, NONE)
                self.enter(waiting.data(), waiting.size())
                self.settle_all()
                waiting.clear()
                turn += 1
        if self.gives_up():
            return False
        self.finish()
        return True

    cdef inline bint gives_up(self) noexcept nogil:
        if self.hyperedges.size() - self.ratio * self.items.size() > self.spare:
            self.patience = -1  # for good, since some joins are now left out
        return self.attempts > self.patience

    cdef finish(self):
        self.shelves = vector[Shelf]()
        self.turns.clear()
        StoredChart.finish(self)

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
        cdef int label = self.items[items[0]].label, size = 2 * self.rules.dimensions[label], i, n
        cdef Lookup* plan
        cdef Shelf* filed
        cdef uint64_t key
        for i in range(joins.start[label], joins.start[label + 1]):
            plan = &self.lookups.plans[2 * joins.members[i] + side]
            if self.shelf_of.get(plan.label) == NONE:
                continue
            filed = &self.shelves[self.shelf_of.get(plan.label)]
            for n in range(count):
                if plan.method == BY_ALL_MEETINGS and n + 4 < count and filed.items > FEW_ITEMS:
                    key = self.meeting_key(plan, self.batch.data() + <size_t>(n + 4) * size)
                    prefetch(&filed.table.slots[home(&filed.table, key)])
                self.take(n, size)
                self.pair_up(&self.rules.joins[joins.members[i]], plan, filed, items[n], side)
                if self.gives_up():
                    return 0
        return 0

    cdef inline uint64_t meeting_key(self, Lookup* plan, int* spans) noexcept nogil:
        cdef uint64_t key = key_seed(plan.boundaries)
        cdef int i
        for i in range(plan.begin, plan.end):
            key = mix(key, spans[self.lookups.mine[i]])
        return key

    cdef int file(self, int item, int label) except -1 nogil:
        cdef int size = 2 * self.rules.dimensions[label], at
        cdef vector[int] few
        if not self.lookups.masks_of.has(label):
            return 0
        if self.shelf_of.get(label) == NONE:
            self.shelf_of.set(label, self.shelves.size())
            self.shelves.emplace_back()
            self.shelves.back().contents.reserve(16 * FIRST_SLOTS)  # most never need more
        cdef Shelf* shelf = &self.shelves[self.shelf_of.get(label)]
        shelf.items += 1
        if shelf.items <= FEW_ITEMS:
            shelf.contents.push_back(item)
            shelf.contents.insert(shelf.contents.end(), self.taken, self.taken + size)
            return 0
        if shelf.table.slots.empty():
            shelf.table.slots.resize(4 * FIRST_SLOTS)
            few = shelf.contents
            shelf.contents.clear()
            for at in range(FEW_ITEMS):
                self.index(shelf, label, few[at * (1 + size)], few.data() + at * (1 + size) + 1)
        return self.index(shelf, label, item, self.taken)

    cdef inline int index(self, Shelf* shelf, int label, int item, int* spans) except -1 nogil:
        cdef uint64_t boundaries, key
        cdef int i
        for i in range(self.lookups.masks_of.start[label], self.lookups.masks_of.start[label + 1]):
            boundaries = self.lookups.masks[self.lookups.masks_of.members[i]]
            key = key_seed(boundaries)
            while boundaries:
                key = mix(key, spans[lowest_bit(boundaries)])
                boundaries &= boundaries - 1
            shelve(shelf, key, item, spans, 2 * self.rules.dimensions[label])
        return 0

    cdef inline int pair_up(
        self, Join* join, Lookup* plan, Shelf* filed, int item, int side
    ) except -1 nogil:
        """Try a join with `item` as one premise, and each filed item that may fit as the other."""
        cdef int i, low, high, position
        cdef uint64_t words
        cdef Need* need
        for i in range(plan.first_need, plan.last_need):
            need = &self.lookups.needs[i]
            position = self.taken[need.boundary]
            words = self.leaving[position] if need.boundary & 1 else self.arriving[position]
            if not need.words & words:
                return 0
        if filed.items <= FEW_ITEMS:
            return self.try_partners(filed.contents.data(), filed.items, join, item, side)
        cdef uint64_t key = key_seed(plan.boundaries)
        if plan.method == BY_ONE_MEETING:
            return self.pair_by_one_meeting(join, filed, item, side)
        if plan.method == BY_ALL_MEETINGS:
            return self.try_bucket(filed, self.meeting_key(plan, self.taken), join, item, side)
        low = high = self.taken[self.lookups.mine[plan.begin]]
        if plan.method == AFTER:
            low, high = low + plan.gap, self.states - 1
        else:
            low, high = 0, high - plan.gap
        if self.has_loops or high - low > filed.items:
            return self.try_bucket(filed, key_seed(0), join, item, side)
        for i in range(low, high + 1):
            self.try_bucket(filed, mix(key, i), join, item, side)
        return 0

    cdef int pair_by_one_meeting(
        self, Join* join, Shelf* filed, int item, int side
    ) except -1 nogil:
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
            return self.try_bucket(filed, key_seed(0), join, item, side)
        cdef uint64_t key = key_seed(bit(boundary))
        self.try_bucket(filed, mix(key, position), join, item, side)
        return self.try_bucket(filed, mix(key, FLOATING), join, item, side)

    cdef inline int try_bucket(
        self, Shelf* filed, uint64_t key, Join* join, int item, int side
    ) except -1 nogil:
        cdef Slot* bucket = probe(&filed.table, key, home(&filed.table, key))
        if not bucket.count:
            return 0
        return self.try_partners(&filed.contents[bucket.at], bucket.count, join, item, side)

    cdef inline int try_partners(
        self, int* partner, int count, Join* join, int item, int side
    ) except -1 nogil:
        cdef int stride = 1 + 2 * self.rules.dimensions[join.first if side else join.second]
        cdef int* last = partner + <int64_t>count * stride
        self.attempts += count
        spend(&self.work, 3 * count)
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
        cdef int first_use = self.facts.place_of(operation[0], 0, part) - operation.begin
        if start == FLOATING or component == first_use:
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
            if self.is_allowed(label):
                self.record(label, Hyperedge(output, left, right, NONE))
        return 0

    cdef int record(self, int label, Hyperedge hyperedge) except -1 nogil:
        """Add a hyperedge to the item with the ranges in `made`, once its slot is in the cache."""
        cdef int* spans = self.made.data()
        cdef int table = self.table(label), i
        cdef uint64_t key = self.key_of(label, spans)
        prefetch(&self.tables[table].slots[home(&self.tables[table], key)])
        if self.recorded - self.settled == DELAY:
            self.settle()
        cdef size_t at = self.recorded % DELAY
        self.delayed[at] = Delayed(key, label, table, hyperedge)
        cdef int* kept = self.delayed_spans.data() + at * self.made.size()
        for i in range(2 * self.rules.dimensions[label]):
            kept[i] = spans[i]
        self.recorded += 1
        return 0

    cdef inline int settle_all(self) except -1 nogil:
        while self.settled < self.recorded:
            self.settle()
        return 0

    cdef inline int settle(self) except -1 nogil:
        """Enter the oldest delayed hyperedge, and put its item on the agenda if that is new."""
        cdef size_t at = self.settled % DELAY
        cdef Delayed* due = &self.delayed[at]
        cdef int* spans = self.delayed_spans.data() + at * self.made.size()
        cdef int label = due.label, known = self.items.size()
        cdef int item = self.intern(label, due.table, due.key, spans)
        self.settled += 1
        if item == known:
            if self.turn_of.get(label) == NONE:
                self.turn_of.set(label, self.turns.size())
                self.turns.resize(self.turns.size() + 1)
            self.turns[self.turn_of.get(label)].push_back(item)
        return self.link(item, due.hyperedge)

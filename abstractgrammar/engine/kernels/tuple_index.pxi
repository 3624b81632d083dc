# The tuple kernel's index, which finds an item's *partners*: the items that can be the other
# premise of a join with it.
#
# Boundary 2c of an item is the start of its component c, and 2c + 1 is the end. Two boundaries
# *meet* if the join concatenates their components there, so that they must be equal. An item is
# indexed once for each set of boundaries by which some join looks it up. Such a set is a bit mask.

cdef enum:
    INDEXED_BOUNDARIES = 64
    FEW_ITEMS = 4  # up to this many items of a label are scanned, and not indexed

cdef enum Method:
    BY_ALL_MEETINGS  # no component can be empty, so every boundary that must meet is known
    BY_ONE_MEETING  # which boundaries meet depends on which components are empty
    AFTER  # none meet, but one of the partner's lies after one of the item's
    BEFORE

cdef struct Lookup:
    Method method
    int label  # of the partner
    uint64_t boundaries  # of the partner
    int begin, end  # in `Lookups.mine`: the item's boundary for each of those
    int gap  # for AFTER and BEFORE
    int first_need, last_need  # in `Lookups.needs`

cdef struct Need:  # a boundary of the item must have one of these words beside it
    int boundary
    uint64_t words

# The index of one label: a hash table of lists, which hold each item's number and positions. Two
# lists may collide on a key. That only costs time, since a join checks every boundary again.
cdef struct Shelf:
    Table table  # empty while there are few items, which `contents` then lists once
    vector[int] contents
    int items


@cython.final
cdef class Lookups:
    """For each join and premise, how to find the other premise."""

    cdef Rules rules
    cdef Facts facts
    cdef vector[Lookup] plans  # at 2 * join + the side of the new item
    cdef vector[int] mine
    cdef vector[Need] needs
    cdef vector[uint64_t] masks
    cdef Groups masks_of  # by label

    def __init__(self, Facts facts not None, bint is_needed=True):
        cdef vector[pair[int, uint64_t]] needed
        cdef vector[pair[int, int]] entries
        cdef vector[char] has_all  # by label: whether it is indexed by each single boundary
        cdef Lookup plan
        cdef Join join
        cdef int number, side, boundary, size
        self.rules, self.facts = facts.rules, facts
        if not is_needed:  # the chart will stay empty
            return
        has_all.resize(self.rules.label_count)
        self.plans.resize(2 * self.rules.joins.size())
        for number in range(self.rules.joins.size()):
            join = self.rules.joins[number]
            for side in range(0 if join.second == NONE else 2):
                plan = self.plans[2 * number + side] = self.plan(join, side)
                if plan.method == BY_ONE_MEETING and has_all[plan.label]:
                    continue
                needed.push_back(pair[int, uint64_t](plan.label, plan.boundaries))
                if plan.method != BY_ALL_MEETINGS:
                    needed.push_back(pair[int, uint64_t](plan.label, 0))
                if plan.method == BY_ONE_MEETING:
                    has_all[plan.label] = True
                    size = min(2 * self.rules.dimensions[plan.label], <int>INDEXED_BOUNDARIES)
                    for boundary in range(size):
                        needed.push_back(pair[int, uint64_t](plan.label, bit(boundary)))
        sort(needed.begin(), needed.end())
        for number in range(needed.size()):
            if number == 0 or needed[number] != needed[number - 1]:
                entries.push_back(pair[int, int](needed[number].first, self.masks.size()))
                self.masks.push_back(needed[number].second)
        self.masks_of = Groups()
        self.masks_of.build(self.rules.label_count, entries)

    cdef Lookup plan(self, Join join, int side) except *:
        cdef Operation operation = self.rules.operations[join.operation]
        cdef int label = join.first if side else join.second, i, theirs
        cdef Lookup plan = Lookup(BY_ALL_MEETINGS, label, 0, self.mine.size(), 0, 0, 0, 0)
        cdef int[INDEXED_BOUNDARIES] met_by
        cdef Piece before, after
        for i in range(operation.begin, operation.end):
            if self.facts.content(join, i).shortest == 0:
                plan.method = BY_ONE_MEETING
                return plan
        for i in range(operation.begin + 1, operation.end):
            before, after = self.rules.pieces[i - 1], self.rules.pieces[i]
            theirs = 2 * after.part if before.side == side else 2 * before.part + 1
            meet = before.side != after.side and before.component == after.component
            if meet and theirs < INDEXED_BOUNDARIES:
                plan.boundaries |= bit(theirs)
                met_by[theirs] = 2 * before.part + 1 if before.side == side else 2 * after.part
        for theirs in range(INDEXED_BOUNDARIES if plan.boundaries else 0):
            if plan.boundaries & bit(theirs):
                self.mine.push_back(met_by[theirs])
        if not plan.boundaries:
            self.plan_by_order(join, side, &plan)
        plan.end, plan.first_need = self.mine.size(), self.needs.size()
        for i in range(operation.begin, operation.end if self.facts.prune else 0):
            if self.rules.pieces[i].side == side:
                self.add_needs(join, i)
        plan.last_need = self.needs.size()
        return plan

    cdef add_needs(self, Join join, int at):
        """Record where this join allows fewer words next to a piece than its label's facts do."""
        cdef Piece piece = self.rules.pieces[at]
        cdef int label = join.second if piece.side else join.first
        cdef Outside usual = self.facts.around(label)[piece.part], whole
        cdef uint64_t words
        cdef int end, output
        for end in range(2):
            if not self.facts.beside(join, at, 1 if end else -1, &words):
                for output in range(join.begin, join.end):
                    whole = self.facts.around(self.rules.outputs[output].label)[piece.component]
                    words |= whole.after if end else whole.before
            if (usual.after if end else usual.before) & ~words:
                self.needs.push_back(Need(2 * piece.part + end, words))

    cdef plan_by_order(self, Join join, int side, Lookup* plan):
        cdef Operation operation = self.rules.operations[join.operation]
        cdef int i, output, gap, theirs
        cdef Piece before, after
        cdef Place left, right
        for i in range(operation.begin + 1, operation.end):
            before, after = self.rules.pieces[i - 1], self.rules.pieces[i]
            theirs = 2 * after.part if before.side == side else 2 * before.part + 1
            if before.side == after.side or theirs >= INDEXED_BOUNDARIES:
                continue
            left, right, gap = self.facts.locate(join, i - 1), self.facts.locate(join, i), FAR
            for output in range(join.begin, join.end):
                gap = min(gap, self.facts.gap(self.rules.outputs[output].label, join, left, right))
            if gap != UNORDERED:
                plan.method = AFTER if before.side == side else BEFORE
                plan.boundaries, plan.gap = bit(theirs), gap
                self.mine.push_back(2 * before.part + 1 if before.side == side else 2 * after.part)
                return


cdef inline uint64_t key_seed(uint64_t boundaries) noexcept nogil:
    """A bucket's key is this, mixed with the position of each of the boundaries in turn."""
    return mix(1, boundaries) + 0x2545F4914F6CDD1DULL


cdef int shelve(Shelf* shelf, uint64_t key, int item, int* positions, int size) except -1 nogil:
    cdef Slot* bucket = probe(&shelf.table, key, home(&shelf.table, key))
    cdef int64_t filled = <int64_t>bucket.count * (size + 1), end = shelf.contents.size(), i
    if bucket.count & (bucket.count - 1) == 0:  # full, so move it and double its capacity
        if end > INT_MAX:
            refuse()
        shelf.contents.resize(end + max(2 * filled, <int64_t>size + 1))
        for i in range(filled):
            shelf.contents[end + i] = shelf.contents[bucket.at + i]
        bucket.at = end
    shelf.contents[bucket.at + filled] = item
    for i in range(size):
        shelf.contents[bucket.at + filled + 1 + i] = positions[i]
    bucket.key, bucket.count = key, bucket.count + 1
    return add_load(&shelf.table) if bucket.count == 1 else 0

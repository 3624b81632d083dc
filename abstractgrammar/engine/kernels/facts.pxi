# Static analysis of the rules, for pruning. For each label it finds *facts* that hold of every use
# in a complete parse: which words may stand next to each component (like FOLLOW sets, on both
# sides), and how far it must lie from the other components and from the ends of the sentence. An
# item that violates one is in no parse, so dropping it changes no answer.
#
# Two fixed points are computed: what a component can contain, bottom-up, and then what can surround
# it, top-down.
#
# Sets of words are 64-bit masks. A bit stands for a lexical category, or for a word that occurs in
# a longer rule. If there are more than 63 of those they share bits, which only weakens the test.

cdef enum:
    SENTENCE_END = 1  # the bit for "no word"
    FAR = 1 << 20  # a distance not yet known; also caps a length
    UNORDERED = -1

cdef struct Inside:  # a component's possible first and last words, and its least length
    uint64_t first, last
    int shortest

cdef struct Outside:  # the words that can stand next to a component
    uint64_t before, after
    int lead, trail  # the fewest words between it and each end

cdef struct Place:  # of a piece in an operation
    int piece, component
    Outside inner  # within that component alone


@cython.final
cdef class Facts:
    """The facts of one `Rules`; or, if `prune` is false, facts that allow everything."""

    cdef Rules rules
    cdef bint prune
    cdef vector[int] part_at, gap_at  # where each label's entries begin
    cdef vector[Inside] inside
    cdef vector[Outside] outside
    cdef vector[int] gaps  # the fewest words from one component to another, or UNORDERED
    cdef vector[char] useful
    cdef vector[uint64_t] class_bit  # by label
    cdef vector[uint64_t] word_bits  # by label: the classes that a word is in
    cdef int classes
    cdef vector[Place] places  # working space

    def __init__(self, Rules rules not None, bint prune):
        cdef int label, size, parts = 0, gaps = 0
        cdef Worklist pending = Worklist(rules.label_count)
        self.rules, self.prune = rules, prune
        for label in range(rules.label_count):
            self.part_at.push_back(parts)
            self.gap_at.push_back(gaps)
            size = rules.dimensions[label]
            parts += size
            gaps += size * size if size > 1 else 0
        self.places.resize(rules.widest)
        self.useful.assign(rules.label_count, not prune)
        self.word_bits.assign(rules.label_count, 0)
        self.class_bit.assign(rules.label_count, 0)
        self.inside.assign(parts, Inside(0, 0, FAR))
        with nogil:
            self.work_upwards(pending)
            if prune:
                self.outside.assign(parts, Outside(0, 0, FAR, FAR))
                self.gaps.assign(gaps, FAR)
                self.work_downwards(pending)
            else:
                self.outside.assign(parts, Outside(SENTENCE_END, SENTENCE_END, 0, 0))
                self.gaps.assign(gaps, UNORDERED)

    def reweighted(self, Rules rules not None):
        """The same facts, for rules that differ in their weights alone."""
        cdef Facts twin = Facts.__new__(Facts)
        require(rules.kinds == self.rules.kinds, "these are other rules")
        twin.rules, twin.prune, twin.useful = rules, self.prune, self.useful
        twin.part_at, twin.gap_at, twin.gaps = self.part_at, self.gap_at, self.gaps
        twin.inside, twin.outside, twin.word_bits = self.inside, self.outside, self.word_bits
        return twin

    cdef inline Outside* around(self, int label) noexcept nogil:
        return self.outside.data() + self.part_at[label]

    cdef inline uint64_t bit_of(self, int label) noexcept nogil:
        if not self.class_bit[label]:
            self.class_bit[label] = bit(1 + self.classes % 63)
            self.classes += 1
        return self.class_bit[label]

    cdef int work_upwards(self, Worklist pending) except -1 nogil:
        cdef int label, i
        cdef uint64_t own
        cdef int64_t work = 0
        for label in range(self.rules.label_count):
            if self.rules.is_word(label):
                own = 0
                if self.rules.as_first.has(label) or self.rules.as_second.has(label):
                    own = self.word_bits[label] = self.bit_of(label)
                self.inside[self.part_at[label]] = Inside(own, own, 1)
                pending.push(label)
            elif self.rules.dimensions[label] == 0:  # erased, so it has no facts
                pending.push(label)
        for i in range(self.rules.empty_joins.size()):
            self.pass_up(self.rules.joins[self.rules.empty_joins[i]], pending)
        while pending.size:
            spend(&work, 50)
            label = pending.pop()
            self.pass_up_all(self.rules.unary, label, pending)
            self.pass_up_all(self.rules.as_first, label, pending)
            self.pass_up_all(self.rules.as_second, label, pending)
        return 0

    cdef inline void pass_up_all(self, Groups joins, int label, Worklist pending) noexcept nogil:
        cdef int i
        cdef Join* join
        for i in range(joins.start[label], joins.start[label + 1]):
            join = &self.rules.joins[joins.members[i]]
            if self.is_reached(join.first) and self.is_reached(join.second):
                self.pass_up(join[0], pending)

    cdef inline bint is_reached(self, int label) noexcept nogil:
        """False if a premise is not yet known to derive anything.

        The join is retried once it is.
        """
        if label == NONE or self.rules.dimensions[label] == 0:
            return True
        cdef Inside* known = &self.inside[self.part_at[label]]
        return known.shortest < FAR or known.first != 0

    cdef inline Inside* content(self, Join join, int piece) noexcept nogil:
        cdef Piece* at = &self.rules.pieces[piece]
        return &self.inside[self.part_at[join.second if at.side else join.first] + at.part]

    cdef void pass_up(self, Join join, Worklist pending) noexcept nogil:
        cdef Operation operation = self.rules.operations[join.operation]
        cdef Inside made, piece
        cdef Inside* known
        cdef int component, output, label, i = operation.begin
        for component in range(operation.dimension):
            made = Inside(0, 0, 0)
            while i < operation.end and self.rules.pieces[i].component == component:
                piece = self.content(join, i)[0]
                made.first |= 0 if made.shortest else piece.first
                made.last = piece.last | (0 if piece.shortest else made.last)
                made.shortest = min(made.shortest + piece.shortest, <int>FAR)
                i += 1
            for output in range(join.begin, join.end):
                label = self.rules.outputs[output].label
                if made.shortest and self.rules.is_lexical(join):
                    made.first = made.last = self.bit_of(label)
                    self.word_bits[join.first] |= made.first
                known = &self.inside[self.part_at[label] + component]
                if (
                    made.first & ~known.first
                    or made.last & ~known.last
                    or made.shortest < known.shortest
                ):
                    known.first |= made.first
                    known.last |= made.last
                    known.shortest = min(known.shortest, made.shortest)
                    pending.push(label)

    cdef int work_downwards(self, Worklist pending) except -1 nogil:
        cdef int label, i
        cdef Join join
        cdef int64_t work = 0
        self.useful[GOAL] = True
        self.around(GOAL)[0] = Outside(SENTENCE_END, SENTENCE_END, 0, 0)
        pending.push(GOAL)
        while pending.size:
            spend(&work, 50)
            label = pending.pop()
            for i in range(self.rules.makers.start[label], self.rules.makers.start[label + 1]):
                join = self.rules.joins[self.rules.outputs[self.rules.makers.members[i]].join]
                if join.first != NONE and self.pass_down(label, join, 0):
                    pending.push(join.first)
                if join.second != NONE and self.pass_down(label, join, 1):
                    pending.push(join.second)
        return 0

    cdef inline int place_of(self, Operation operation, int side, int part) noexcept nogil:
        """The first piece that is this component; any later one is a copy."""
        cdef int i = operation.begin
        while self.rules.pieces[i].side != side or self.rules.pieces[i].part != part:
            i += 1
        return i

    cdef inline int beside(self, Join join, int piece, int step, uint64_t* words) noexcept nogil:
        """The fewest words on one side of a piece in its component. `words` gets the nearest."""
        cdef Operation* operation = &self.rules.operations[join.operation]
        cdef int component = self.rules.pieces[piece].component, fewest = 0
        cdef Inside* neighbour
        words[0] = 0
        piece += step
        while operation.begin <= piece < operation.end:
            if self.rules.pieces[piece].component != component:
                break
            neighbour = self.content(join, piece)
            if not fewest:
                words[0] |= neighbour.first if step > 0 else neighbour.last
            fewest = min(fewest + neighbour.shortest, <int>FAR)
            piece += step
        return fewest

    cdef bint pass_down(self, int result, Join join, int side) noexcept nogil:
        """Widen a premise's facts to allow its use in this join. Returns whether they changed."""
        cdef Operation operation = self.rules.operations[join.operation]
        cdef int label = join.second if side else join.first
        cdef int size = self.rules.dimensions[label], part, other, gap
        cdef int* gaps = self.gaps.data() + self.gap_at[label]
        cdef bint changed = not self.useful[label]
        cdef Place* place
        cdef Outside whole
        self.useful[label] = True
        for part in range(size):
            place = &self.places[part]
            place[0] = self.locate(join, self.place_of(operation, side, part))
            whole = self.around(result)[place.component]
            changed |= widen(
                self.around(label) + part,
                Outside(
                    place.inner.before | (0 if place.inner.lead else whole.before),
                    place.inner.after | (0 if place.inner.trail else whole.after),
                    place.inner.lead + whole.lead,
                    place.inner.trail + whole.trail,
                ),
            )
        for part in range(size):
            for other in range(size):
                if other != part and gaps[part * size + other] != UNORDERED:
                    gap = self.gap(result, join, self.places[part], self.places[other])
                    if gap < gaps[part * size + other]:
                        gaps[part * size + other] = gap
                        changed = True
        return changed

    cdef inline Place locate(self, Join join, int piece) noexcept nogil:
        cdef Place place
        place.piece, place.component = piece, self.rules.pieces[piece].component
        place.inner.lead = self.beside(join, piece, -1, &place.inner.before)
        place.inner.trail = self.beside(join, piece, 1, &place.inner.after)
        return place

    cdef inline int gap(self, int result, Join join, Place& left, Place& right) noexcept nogil:
        """The fewest words between two pieces, if the first always comes first."""
        cdef int piece, fewest = 0, size = self.rules.dimensions[result]
        if left.component == right.component:
            for piece in range(left.piece + 1, right.piece):
                fewest = min(fewest + self.content(join, piece).shortest, <int>FAR)
            return fewest if left.piece < right.piece else UNORDERED
        fewest = self.gaps[self.gap_at[result] + left.component * size + right.component]
        return UNORDERED if fewest == UNORDERED else left.inner.trail + fewest + right.inner.lead


cdef inline bint widen(Outside* known, Outside more) noexcept nogil:
    cdef Outside old = known[0]
    known.before |= more.before
    known.after |= more.after
    known.lead, known.trail = min(old.lead, more.lead), min(old.trail, more.trail)
    return (
        known.before != old.before
        or known.after != old.after
        or known.lead != old.lead
        or known.trail != old.trail
    )

# The bound of relaxed_rules.pxi for one sentence: an inside and an outside pass of Viterbi CKY.

cdef extern from "rows.h" nogil:
    enum: ROW_PADDING
    void raise_to_sums(double* best, const double* some, const double* others, int count)
    bint raise_to_shifted(double* best, const double* some, double shift, int count)


@cython.final
cdef class Relaxation:
    """The best inside and outside log weight of each symbol over each span of a sentence.

    A *row* holds those of one symbol and width, by start. Each rule is applied to whole rows, which
    takes vector instructions and no branch. Widths are the bits of one mask, so the sentence may
    have 1 to 63 words.
    """

    cdef RelaxedRules rules
    cdef Steps made  # of each pair
    cdef int length, symbols
    cdef vector[double, LargePages[double]] inside, outside  # by width, then symbol, then start
    cdef vector[int64_t] width_at  # where the rows of each width begin
    cdef vector[uint64_t] widths  # by symbol: those at which it has an inside weight
    cdef vector[uint64_t] mirrored  # the same, with bit 63 - width for each
    cdef vector[double] joined  # a row for the pair at hand
    cdef Worklist pending

    def __init__(self, RelaxedRules rules not None, vector[int] words):
        cdef int start, width
        cdef int64_t work = 0
        require(0 < words.size() < 64, "a set of widths must fit into 64 bits")
        for start in words:
            require(NONE <= start < rules.facts.rules.label_count, "this is no label of a word")
        self.rules, self.length, self.symbols = rules, words.size(), rules.symbols
        self.made = rules.made_of_pair
        self.width_at.assign(2, 0)
        for width in range(1, self.length + 1):
            self.width_at.push_back(self.row(self.symbols, width))
        self.inside.assign(self.width_at.back(), -INFINITY)
        self.outside.assign(self.inside.size(), -INFINITY)
        self.widths.assign(self.symbols, 0)
        self.mirrored.assign(self.symbols, 0)
        self.joined.resize(self.length + ROW_PADDING)
        self.pending = Worklist(self.symbols)
        with nogil:
            for start in range(self.length):
                if words[start] != NONE:
                    self.read(rules.facts.rules, words[start], start)
            for width in range(1, self.length + 1):
                self.fill(width)
                spend(&work, self.symbols * self.length)
            self.outside[self.row(0, self.length)] = 0  # the goal is the first symbol
            for width in range(self.length, 0, -1):
                self.drain(width)
                spend(&work, self.symbols * self.length)

    cdef inline int starts(self, int width) noexcept nogil:
        return self.length + 1 - width

    cdef inline int64_t row(self, int symbol, int width) noexcept nogil:
        return self.width_at[width] + <int64_t>symbol * (self.starts(width) + ROW_PADDING)

    cdef inline uint64_t splits(self, pair[int, int] joined, int width) noexcept nogil:
        """The widths of a pair's first symbol that leave a width that its second has."""
        return self.widths[joined.first] & self.mirrored[joined.second] >> (63 - width)

    cdef inline double* blank_row(self, int count) noexcept nogil:
        cdef int start
        for start in range(count + ROW_PADDING):
            self.joined[start] = -INFINITY
        return self.joined.data()

    cdef inline bint has_weight(self, double* row, int count) noexcept nogil:
        cdef int start
        for start in range(count):
            if row[start] > -INFINITY:
                return True
        return False

    cdef void read(self, Rules rules, int word, int start) noexcept nogil:
        cdef int i, output
        cdef Join* join
        self.tag(word, start, 0)
        for i in range(rules.unary.start[word], rules.unary.start[word + 1]):
            join = &rules.joins[rules.unary.members[i]]
            for output in range(join.begin, join.end):
                self.tag(rules.outputs[output].label, start, rules.log_weights[output])

    cdef inline void tag(self, int label, int start, double log_weight) noexcept nogil:
        cdef int symbol = self.rules.symbol_of[self.rules.facts.part_at[label]]
        if symbol != NONE:
            add(&self.inside[self.row(symbol, 1) + start], log_weight)

    cdef void fill(self, int width) noexcept nogil:
        cdef double* inside = self.inside.data()
        cdef double* best
        cdef double* row
        cdef uint64_t splits
        cdef int count = self.starts(width), number, k, symbol
        cdef pair[int, int] joined
        cdef Step step
        for number in range(self.rules.pairs.size()):
            joined = self.rules.pairs[number]
            splits = self.splits(joined, width)
            if not splits:
                continue
            best = self.blank_row(count)
            while splits:
                k = lowest_bit(splits)
                splits &= splits - 1
                raise_to_sums(
                    best, inside + self.row(joined.first, k),
                    inside + self.row(joined.second, width - k) + k, count,
                )
            for step in self.made.of(number)[:self.made.count(number)]:
                row = inside + self.row(step.symbol, width)
                raise_to_shifted(row, best, step.log_weight, count)
        self.close(inside, width, self.rules.parents, False)
        for symbol in range(self.symbols):
            if self.has_weight(inside + self.row(symbol, width), count):
                self.widths[symbol] |= bit(width)
                self.mirrored[symbol] |= bit(63 - width)

    cdef void drain(self, int width) noexcept nogil:
        cdef double* inside = self.inside.data()
        cdef double* outside = self.outside.data()
        cdef double* above
        cdef double* row
        cdef bint is_used
        cdef uint64_t splits
        cdef int64_t left, right
        cdef int count = self.starts(width), number, k
        cdef pair[int, int] joined
        cdef Step step
        self.close(outside, width, self.rules.children, True)
        for number in range(self.rules.pairs.size()):
            joined = self.rules.pairs[number]
            splits = self.splits(joined, width)
            if not splits:
                continue
            above, is_used = self.blank_row(count), False
            for step in self.made.of(number)[:self.made.count(number)]:
                row = outside + self.row(step.symbol, width)
                is_used |= raise_to_shifted(above, row, step.log_weight, count)
            while splits and is_used:
                k = lowest_bit(splits)
                splits &= splits - 1
                left, right = self.row(joined.first, k), self.row(joined.second, width - k) + k
                raise_to_sums(outside + left, above, inside + right, count)
                raise_to_sums(outside + right, above, inside + left, count)

    cdef void close(self, double* table, int width, Steps steps, bint is_outside) noexcept nogil:
        """Follow unary rules until nothing improves. Only what has an inside needs an outside."""
        cdef int count = self.starts(width), symbol
        cdef double* source
        cdef double* target
        cdef Step step
        for symbol in range(self.symbols):
            if steps.count(symbol) and self.has_weight(table + self.row(symbol, width), count):
                self.pending.push(symbol)
        while self.pending.size:
            symbol = self.pending.pop()
            source = table + self.row(symbol, width)
            for step in steps.of(symbol)[:steps.count(symbol)]:
                if self.widths[step.symbol] & bit(width) or not is_outside:
                    target = table + self.row(step.symbol, width)
                    if raise_to_shifted(target, source, step.log_weight, count):
                        self.pending.push(step.symbol)

    cdef inline double rest(self, int label, int* spans, int dimension) noexcept nogil:
        """At least the log weight that any parse adds to an item with these ranges."""
        cdef int* symbols = self.rules.symbol_of.data() + self.rules.facts.part_at[label]
        cdef double through = INFINITY, within = 0
        cdef int64_t at
        cdef int part
        for part in range(dimension):
            if symbols[part] == NONE:
                return -INFINITY
            at = self.row(symbols[part], spans[2 * part + 1] - spans[2 * part]) + spans[2 * part]
            through = min(through, self.inside[at] + self.outside[at])
            within += self.inside[at]
        return through - within if through > -INFINITY else through

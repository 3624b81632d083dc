# A context-free relaxation of a tuple program, which gives A* a bound that knows positions.
#
# Each component of a label becomes a symbol of its own, and each rule's log weight is shared
# equally among its components. Every derivation is then also one of the relaxed grammar, with the
# same weight. So the best relaxed parse through one component of an item, less the best relaxed
# inside weights of all its components, bounds what the rest of a parse adds. The bound is
# consistent: no inference concludes an item of more promise than its premises.

cdef struct Step:
    int symbol
    double log_weight


@cython.final
cdef class RelaxedRules:
    """The program may have no empty component and no copy, and no weight of 0 or above 1."""

    cdef Facts facts
    cdef vector[int] symbol_of  # by component, as `Facts.part_at` numbers them; or NONE
    cdef int symbols
    cdef vector[pair[int, int]] pairs  # of symbols that are joined
    cdef vector[vector[Step]] made_of_pair
    cdef vector[vector[Step]] parents, children  # by symbol, along unary rules
    cdef unordered_map[int64_t, int] pair_numbers
    cdef unordered_map[int, int] pair_symbols  # for the pairs that a longer rule begins with

    def __init__(self, Facts facts not None):
        cdef Output output
        cdef Join join
        cdef int number
        self.facts = facts
        self.symbol_of.assign(facts.inside.size(), NONE)
        self.symbol(GOAL, 0)
        for number in range(facts.rules.outputs.size()):
            output = facts.rules.outputs[number]
            join = facts.rules.joins[output.join]
            if facts.useful[output.label] and not facts.rules.is_lexical(join):
                self.add_rule(output.label, join, facts.rules.log_weights[number])

    def cost(self, int64_t length):
        """The entries that a sentence's tables have, and the pairs to try for them."""
        return (self.symbols + self.pairs.size()) * length * (length + 1) // 2

    cdef int new_symbol(self) except -1:
        self.symbols += 1
        self.parents.resize(self.symbols)
        self.children.resize(self.symbols)
        return self.symbols - 1

    cdef int symbol(self, int label, int part) except -1:
        cdef int at = self.facts.part_at[label] + part
        if self.symbol_of[at] == NONE:
            self.symbol_of[at] = self.new_symbol()
        return self.symbol_of[at]

    cdef int pair_of(self, int left, int right) except -1:
        cdef int64_t key = <int64_t>left << 32 | right
        if not self.pair_numbers.count(key):
            self.pair_numbers[key] = self.pairs.size()
            self.pairs.push_back(pair[int, int](left, right))
            self.made_of_pair.resize(self.pairs.size())
        return self.pair_numbers[key]

    cdef int symbol_of_pair(self, int number) except -1:
        if not self.pair_symbols.count(number):
            self.pair_symbols[number] = self.new_symbol()
            self.made_of_pair[number].push_back(Step(self.symbols - 1, 0))
        return self.pair_symbols[number]

    cdef add_rule(self, int label, Join join, double log_weight):
        cdef Operation operation = self.facts.rules.operations[join.operation]
        cdef Piece* pieces = self.facts.rules.pieces.data()
        cdef int i = operation.begin, component, first, last, joined, made
        cdef double share = log_weight / operation.dimension
        for component in range(operation.dimension):
            first = joined = NONE
            while i < operation.end and pieces[i].component == component:
                last = self.symbol(join.second if pieces[i].side else join.first, pieces[i].part)
                if first == NONE:
                    first = last
                else:
                    first = first if joined == NONE else self.symbol_of_pair(joined)
                    joined = self.pair_of(first, last)
                i += 1
            made = self.symbol(label, component)
            if joined != NONE:
                self.made_of_pair[joined].push_back(Step(made, share))
            else:
                self.parents[first].push_back(Step(made, share))
                self.children[made].push_back(Step(first, share))


@cython.final
cdef class Relaxation:
    """The best inside and outside log weight of each symbol over each span of a sentence.

    Positions are the bits of one mask, so it may have 1 to 63 words.
    """

    cdef RelaxedRules rules
    cdef int length, symbols
    cdef vector[double, LargePages[double]] inside, outside  # by span, then symbol
    cdef vector[uint64_t] ends, starts  # by start or end, then symbol
    cdef vector[int] joined  # the pairs that have a split point in the span at hand
    cdef Worklist pending

    def __init__(self, RelaxedRules rules not None, vector[int] words):
        cdef int start, width
        cdef int64_t work = 0
        require(words.size() < 64, "a set of positions must fit into 64 bits")
        for start in words:
            require(NONE <= start < rules.facts.rules.label_count, "this is no label of a word")
        self.rules, self.length, self.symbols = rules, words.size(), rules.symbols
        self.inside.assign(self.span(0, self.length + 1), -INFINITY)
        self.outside.assign(self.inside.size(), -INFINITY)
        self.ends.assign((self.length + 1) * self.symbols, 0)
        self.starts.assign(self.ends.size(), 0)
        self.joined.resize(rules.pairs.size() + 1)
        self.pending = Worklist(self.symbols)
        with nogil:
            for width in range(1, self.length + 1):
                for start in range(self.length + 1 - width):
                    if width == 1 and words[start] != NONE:
                        self.read(rules.facts.rules, words[start], start)
                    self.fill(start, start + width)
                    spend(&work, self.symbols)
            self.outside[self.span(0, self.length)] = 0  # the goal is the first symbol
            for width in range(self.length, 0, -1):
                for start in range(self.length + 1 - width):
                    self.drain(start, start + width)
                    spend(&work, self.symbols)

    cdef inline int64_t span(self, int start, int end) noexcept nogil:
        return <int64_t>(end * (end - 1) // 2 + start) * self.symbols

    cdef inline uint64_t splits(self, int number, int start, int end) noexcept nogil:
        return (
            self.ends[start * self.symbols + self.rules.pairs[number].first]
            & self.starts[end * self.symbols + self.rules.pairs[number].second]
        )

    cdef inline int find_pairs(self, int start, int end) noexcept nogil:
        cdef int number, found = 0
        for number in range(self.rules.pairs.size()):
            self.joined[found] = number
            found += self.splits(number, start, end) != 0
        return found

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
            add(&self.inside[self.span(start, start + 1) + symbol], log_weight)

    cdef void fill(self, int start, int end) noexcept nogil:
        cdef double* inside = self.inside.data()
        cdef double* here = inside + self.span(start, end)
        cdef double best
        cdef uint64_t splits, is_found
        cdef int i, k, symbol
        cdef pair[int, int] joined
        cdef Step step
        for i in range(self.find_pairs(start, end)):
            joined, best = self.rules.pairs[self.joined[i]], -INFINITY
            splits = self.splits(self.joined[i], start, end)
            while splits:
                k = lowest_bit(splits)
                splits &= splits - 1
                add(&best, (
                    inside[self.span(start, k) + joined.first]
                    + inside[self.span(k, end) + joined.second]
                ))
            for step in self.rules.made_of_pair[self.joined[i]]:
                add(&here[step.symbol], best + step.log_weight)
        self.close(here, self.rules.parents, NULL)
        for symbol in range(self.symbols):
            is_found = here[symbol] > -INFINITY
            self.ends[start * self.symbols + symbol] |= is_found << end
            self.starts[end * self.symbols + symbol] |= is_found << start

    cdef void drain(self, int start, int end) noexcept nogil:
        cdef double* inside = self.inside.data()
        cdef double* outside = self.outside.data()
        cdef double* here = outside + self.span(start, end)
        cdef double above
        cdef uint64_t splits
        cdef int64_t left, right
        cdef int i, k
        cdef Step step
        self.close(here, self.rules.children, inside + self.span(start, end))
        for i in range(self.find_pairs(start, end)):
            above = -INFINITY
            for step in self.rules.made_of_pair[self.joined[i]]:
                add(&above, here[step.symbol] + step.log_weight)
            splits = self.splits(self.joined[i], start, end) if above > -INFINITY else 0
            while splits:
                k = lowest_bit(splits)
                splits &= splits - 1
                left = self.span(start, k) + self.rules.pairs[self.joined[i]].first
                right = self.span(k, end) + self.rules.pairs[self.joined[i]].second
                add(&outside[left], above + inside[right])
                add(&outside[right], above + inside[left])

    cdef void close(self, double* best, vector[vector[Step]]& steps, double* known) noexcept nogil:
        """Follow unary rules until nothing improves, keeping to what is `known`, if given."""
        cdef int symbol
        cdef Step step
        for symbol in range(self.symbols):
            if (best[symbol] > -INFINITY) & (steps[symbol].size() != 0):
                self.pending.push(symbol)
        while self.pending.size:
            symbol = self.pending.pop()
            for step in steps[symbol]:
                if best[symbol] + step.log_weight > best[step.symbol]:
                    if known == NULL or known[step.symbol] > -INFINITY:
                        best[step.symbol] = best[symbol] + step.log_weight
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
            at = self.span(spans[2 * part], spans[2 * part + 1]) + symbols[part]
            through = min(through, self.inside[at] + self.outside[at])
            within += self.inside[at]
        return through - within if through > -INFINITY else through

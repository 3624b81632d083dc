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
cdef class Steps:
    """For each source, the best step to each symbol. Call `add` for all, and then `gather`."""

    cdef ordered_map[pair[int, int], double] added
    cdef vector[Step] steps
    cdef vector[int] start  # by source

    cdef add(self, int source, int symbol, double log_weight):
        cdef pair[int, int] key = pair[int, int](source, symbol)
        if not self.added.count(key) or log_weight > self.added[key]:
            self.added[key] = log_weight

    cdef gather(self, int sources):
        cdef pair[pair[int, int], double] entry
        cdef int source
        self.start.assign(sources + 1, 0)
        for entry in self.added:
            self.steps.push_back(Step(entry.first.second, entry.second))
            self.start[entry.first.first + 1] += 1
        for source in range(sources):
            self.start[source + 1] += self.start[source]
        self.added.clear()

    cdef inline Step* of(self, int source) noexcept nogil:
        return self.steps.data() + self.start[source]

    cdef inline int count(self, int source) noexcept nogil:
        return self.start[source + 1] - self.start[source]


@cython.final
cdef class RelaxedRules:
    """The program may have no empty component and no copy, and no weight of 0 or above 1."""

    cdef Facts facts
    cdef vector[int] symbol_of  # by component, as `Facts.part_at` numbers them; or NONE
    cdef int symbols
    cdef vector[pair[int, int]] pairs  # of symbols that are joined
    cdef Steps made_of_pair
    cdef Steps parents, children  # by symbol, along unary rules
    cdef unordered_map[int64_t, int] pair_numbers
    cdef unordered_map[int, int] pair_symbols  # for the pairs that a longer rule begins with

    def __init__(self, Facts facts not None):
        cdef Output output
        cdef Join join
        cdef int number
        self.facts = facts
        self.made_of_pair, self.parents, self.children = Steps(), Steps(), Steps()
        self.symbol_of.assign(facts.inside.size(), NONE)
        self.symbol(GOAL, 0)
        for number in range(facts.rules.outputs.size()):
            output = facts.rules.outputs[number]
            join = facts.rules.joins[output.join]
            if facts.useful[output.label] and not facts.rules.is_lexical(join):
                self.add_rule(output.label, join, facts.rules.log_weights[number])
        self.made_of_pair.gather(self.pairs.size())
        self.parents.gather(self.symbols)
        self.children.gather(self.symbols)

    def cost(self, int64_t length):
        """The entries that a sentence's tables have, and the pairs to try for them."""
        return (self.symbols + self.pairs.size()) * length * (length + 1) // 2

    cdef int new_symbol(self) except -1:
        self.symbols += 1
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
        return self.pair_numbers[key]

    cdef int symbol_of_pair(self, int number) except -1:
        if not self.pair_symbols.count(number):
            self.pair_symbols[number] = self.new_symbol()
            self.made_of_pair.add(number, self.symbols - 1, 0)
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
                self.made_of_pair.add(joined, made, share)
            elif made != first:
                self.parents.add(first, made, share)
                self.children.add(made, first, share)

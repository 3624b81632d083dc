# The data structures of the chart. Phrases and calls are explained in earley.py. Each kind is
# numbered consecutively across the columns of a prefix. A phrase whose components have all been
# read is not stored, since only its value is needed.
#
# A *gate* is a lookahead condition: that the next word can begin a given component, or can follow
# it. The gate is *open* if the condition holds. Each item has one, and is skipped unless it is
# open.
#
# A *unit* is an item whose whole component is one component of a child, as in a unary rule.

cdef enum:
    ROOT = 0  # the call for the whole sentence
    LAST_STEP = 0

cdef enum:  # sizes for the limit on chart items, in quarters of an item
    CLOSER_SIZE = 1
    ITEM_SIZE = 3
    NODE_SIZE = 8  # a phrase or a call

cdef struct Step:  # see monotone.py
    bint ends, swaps
    int next

cdef struct Item:  # a rule, partly read
    WeightEntropy value  # that of the rule, times those of the children that are fully read
    int step
    int wanted, other  # the phrase that is read next, and the other child or NONE
    int call  # the call that the item answers once its component is complete

cdef struct Items:
    Item* at
    int* gates  # for each item, the gate that must be open for it to advance
    int count

cdef struct Closer:  # an item that lacks only the last piece of its rule
    WeightEntropy value
    int call, wanted

cdef struct Phrase:
    WeightEntropy value
    Items ways
    int part, parts_left  # the component that is read next, and how many follow it

cdef struct Call:
    WeightEntropy value  # the forward weight and entropy, over all contexts of the phrase
    Closer* closers
    Items waiters  # the waiting items that are not closers, with the units first
    int closer_count, unit_count
    int phrase, part, parts_left
    int origin  # the number of its column


cdef inline void put_first(Items* items, Item* item, int gate) noexcept nogil:
    """Prepend an item. Lists are filled backwards from their end."""
    items.at -= 1
    items.gates -= 1
    items.at[0], items.gates[0] = item[0], gate


cdef inline int opening(int part) noexcept nogil:
    """The gate that is open if the next word can begin this component."""
    return 2 * part


cdef inline int closing(int part) noexcept nogil:
    """The gate that is open if the next word can follow this component."""
    return 2 * part + 1


@cython.final
@cython.trashcan(True)
cdef class Column:
    """The phrases that end before a word, and the calls that can begin with it. It is immutable."""

    cdef Column previous
    cdef int number, phrase_end, call_end
    cdef int64_t size  # of all columns so far, in quarters of an item
    cdef vector[Phrase] phrases
    cdef vector[Call] calls
    cdef vector[Item] ways
    cdef vector[int] way_gates
    cdef Block block  # holds the items that wait for the calls
    cdef vector[int] origins  # the columns of the calls that this column's items answer
    # The word's lexical rules, divided by its conditional probability to keep values near 1.
    cdef vector[Closer] scanned
    cdef readonly double log_weight, entropy


cdef struct Entry:  # of the lexicon
    WeightEntropy value
    double log_weight
    int label


@cython.final
cdef class Rules:
    """A `MonotoneGrammar` in arrays. Its labels are the phrases of the column `start`."""

    cdef readonly Column start
    cdef vector[Step] steps
    cdef vector[Entry] entries
    cdef vector[int] entries_at  # by word
    cdef Groups implied  # for each gate, the others that are open whenever it is
    cdef int gate_count
    cdef bint merges
    cdef dict unary_factors, left_corner_factors  # the caches of `Flow`

    def __init__(self, grammar):
        cdef Column start = Column()
        cdef Call root = Call(
            WeightEntropy(1, 0, 0), NULL, Items(NULL, NULL, 0), 0, 0, NONE, 0, 0, 0
        )
        cdef vector[int] parts = grammar.first_parts
        cdef int label, at = 0
        self.start, self.gate_count = start, 2 * parts.back()
        self.merges = grammar.has_common_rests()
        self.unary_factors, self.left_corner_factors = {}, {}
        for ends, swaps, rest in grammar.steps:
            self.steps.push_back(Step(ends, swaps, rest))
        for ways in grammar.ways:
            for value, step, wanted, other in ways:
                start.ways.push_back(Item(from_complex(value), step, wanted, other, NONE))
                start.way_gates.push_back(opening(parts[wanted]))
        for label, ways in enumerate(grammar.ways):
            start.phrases.push_back(
                Phrase(
                    from_complex(grammar.totals[label]),
                    Items(start.ways.data() + at, start.way_gates.data() + at, len(ways)),
                    parts[label],
                    parts[label + 1] - parts[label] - 1,
                )
            )
            at += len(ways)
        start.calls.push_back(root)
        start.phrase_end, start.call_end = start.phrases.size(), 1
        self.entries_at.push_back(0)
        for entries in grammar.lexicon.values():
            for label, log_weight in entries:
                self.entries.push_back(Entry(value_of(log_weight, 0), log_weight, label))
            self.entries_at.push_back(self.entries.size())
        self.link_gates(grammar)

    cdef link_gates(self, grammar):
        cdef vector[pair[int, int]] links
        for whole, first in grammar.beginnings:
            links.push_back(pair[int, int](opening(first), opening(whole)))
        for before, after in grammar.neighbours:
            links.push_back(pair[int, int](opening(after), closing(before)))
        for whole, last in grammar.endings:
            links.push_back(pair[int, int](closing(whole), closing(last)))
        self.implied = Groups()
        self.implied.build(self.gate_count, links)

    def gates_before(self, labels):
        """Which gates are open before a word that has one of these labels."""
        if not all([0 <= label < <int>self.start.phrases.size() for label in labels]):
            raise ValueError("this is no label of the grammar")
        return self.open_gates([opening(self.start.phrases[label].part) for label in labels])

    def gates_at_end(self):
        """Which gates are open at the end of the sentence."""
        return self.open_gates([closing(0)])

    cdef bytes open_gates(self, vector[int] pending):
        cdef vector[char] is_open = vector[char](self.gate_count)
        cdef int gate, i
        while not pending.empty():
            gate = pending.back()
            pending.pop_back()
            if not is_open[gate]:
                is_open[gate] = True
                for i in range(self.implied.start[gate], self.implied.start[gate + 1]):
                    pending.push_back(self.implied.members[i])
        return is_open.data()[:self.gate_count]


cdef WeightEntropy from_complex(value) except *:
    return value_of(value.real, value.imag)


@cython.final
cdef class Chart:
    """The columns of one prefix, concatenated for lookup by number while the next is built."""

    cdef Rules rules
    cdef list columns
    cdef vector[void*] column_at  # the same, for use without the GIL
    cdef vector[Phrase] phrases
    cdef vector[Call] calls
    cdef const char* is_open  # by gate
    cdef vector[int] selected
    cdef int64_t size, room, work

    def __init__(self, Rules rules not None, int64_t room):
        self.rules, self.room, self.columns = rules, 4 * room, []

    cdef move_to(self, Column last, bytes gates):
        """Switch to the prefix that ends in `last`, reusing the columns shared with the old one."""
        cdef Column column = last
        cdef list missing = []
        if len(gates) != self.rules.gate_count:
            raise ValueError("the gates are of another grammar")
        while column is not None and not (
            column.number < len(self.columns) and self.columns[column.number] is column
        ):
            missing.append(column)
            column = column.previous
        del self.columns[0 if column is None else column.number + 1:]
        self.column_at.resize(len(self.columns))
        self.phrases.resize(0 if column is None else column.phrase_end)
        self.calls.resize(0 if column is None else column.call_end)
        for column in reversed(missing):
            self.columns.append(column)
            self.column_at.push_back(<void*>column)
            self.phrases.insert(self.phrases.end(), column.phrases.begin(), column.phrases.end())
            self.calls.insert(self.calls.end(), column.calls.begin(), column.calls.end())
        self.size, self.is_open = last.size, gates

    cdef inline int select(self, Items* items) except -1 nogil:
        """List the items whose gates are open. It avoids a branch, which would be mispredicted."""
        cdef int i, found = 0, count = items.count
        if <int>self.selected.size() < count:
            self.selected.resize(count)
        cdef int* selected = self.selected.data()
        for i in range(count):
            selected[found] = i
            found += self.is_open[items.gates[i]]
        return found

    cdef inline int grow(self, int64_t quarters) except -1 nogil:
        self.size += quarters
        if self.size > self.room:
            refuse()
        return spend(&self.work, quarters)

    cdef inline WeightEntropy with_phrase(self, WeightEntropy value, int phrase) noexcept nogil:
        return value if phrase == NONE else product(value, self.phrases[phrase].value)

# What a chart keeps. Phrases and calls are those of earley.py, and are numbered through all the
# columns of one prefix. A phrase whose components are all read is no more than a mass.

cdef enum:
    ROOT = 0  # the call for the whole sentence
    LAST_STEP = 0

cdef enum:  # what counts against the limit on chart items, in quarters of one
    CLOSER_SIZE = 1
    ITEM_SIZE = 3
    NODE_SIZE = 8  # a phrase or a call

cdef struct Step:  # see monotone.py
    bint ends, swaps
    int next

cdef struct Item:  # a rule, partly read
    Mass mass  # of the rule, and of the children that are read to their end
    int step
    int wanted, other  # the phrase that is read next, and the other child or NONE
    int call  # the one that the rule answers

cdef struct Items:
    Item* at
    int* gates  # for each, what the next word must allow if it is to go on
    int count

cdef struct Closer:  # an item that lacks only the last piece of its rule
    Mass mass
    int call, wanted

cdef struct Phrase:
    Mass mass
    Items ways
    int part, parts_left  # the component that is read next, and how many follow it

cdef struct Call:
    Mass mass  # of all that surrounds the phrase
    Closer* closers
    Items waiters  # the other items; first the units, for which the call is a whole component
    int closer_count, unit_count
    int phrase, part, parts_left
    int origin  # the number of its column


cdef inline void put_first(Items* items, Item* item, int gate) noexcept nogil:
    """For filling a list from its end."""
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
    """The phrases that end before a word, and the calls that it can answer. It never changes."""

    cdef Column previous
    cdef int number, phrase_end, call_end
    cdef int64_t size  # of all columns so far, in quarters of an item
    cdef vector[Phrase] phrases
    cdef vector[Call] calls
    cdef vector[Item] ways
    cdef vector[int] way_gates
    cdef Block block  # holds what waits for the calls
    cdef vector[int] origins  # of the calls that its items answer
    cdef vector[Closer] scanned  # the word, divided by its probability to keep masses near 1
    cdef readonly double log_weight, entropy


cdef struct Entry:  # of the lexicon
    Mass mass
    double log_weight
    int label


@cython.final
cdef class Rules:
    """A `MonotoneGrammar` in arrays. Its labels are the phrases of the column `start`."""

    cdef readonly Column start
    cdef vector[Step] steps
    cdef vector[Entry] entries
    cdef vector[int] entries_at  # by word
    cdef Groups implied  # the gates that are open if one is
    cdef int gate_count
    cdef bint merges
    cdef dict unary_factors, left_corner_factors  # what the flows keep

    def __init__(self, grammar):
        cdef Column start = Column()
        cdef Call root = Call(Mass(1, 0, 0), NULL, Items(NULL, NULL, 0), 0, 0, NONE, 0, 0, 0)
        cdef vector[int] parts = grammar.first_parts
        cdef int label, at = 0
        self.start, self.gate_count = start, 2 * parts.back()
        self.merges = grammar.has_common_rests()
        self.unary_factors, self.left_corner_factors = {}, {}
        for ends, swaps, rest in grammar.steps:
            self.steps.push_back(Step(ends, swaps, rest))
        for ways in grammar.ways:
            for mass, step, wanted, other in ways:
                start.ways.push_back(Item(from_complex(mass), step, wanted, other, NONE))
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
                self.entries.push_back(Entry(mass_of(log_weight, 0), log_weight, label))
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
        """Which are open at the end of the sentence."""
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


cdef Mass from_complex(mass) except *:
    return mass_of(mass.real, mass.imag)


@cython.final
cdef class Chart:
    """The columns of one prefix laid end to end, and what the next column is made of."""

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
        """Keep the columns that this prefix shares with the one before, and add the rest."""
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
        """List the items whose gates are open. A branch here would often be guessed wrong."""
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

    cdef inline Mass with_phrase(self, Mass mass, int phrase) noexcept nogil:
        return mass if phrase == NONE else product(mass, self.phrases[phrase].mass)

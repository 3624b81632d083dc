# Earley's completer, the first phase of building a column. It finds the calls that are answered by
# a component ending with the last word, and advances the items that wait for them.
#
# Origins are processed from the nearest to the farthest. Calls of the same origin can answer each
# other only through units, so they form a linear system, which `Flow` solves.

cdef enum:
    CALLS_AHEAD = 2  # how far ahead the waiting items of a call are prefetched
    CACHE_LINE = 64


@cython.final
cdef class Merger:
    """Appends items to a list, using a hash table to sum those that differ only in their value."""

    cdef vector[int] slots
    cdef size_t most

    cdef inline void begin(self, size_t most) noexcept nogil:
        """Forget the items so far."""
        self.most = most
        self.slots.clear()

    cdef inline bint put(self, vector[Item]& items, Item item) except -1 nogil:
        """Add an item, and return whether it is new."""
        if self.slots.empty():
            self.slots.assign(<size_t>4 << highest_bit(self.most), NONE)
        cdef size_t mask = self.slots.size() - 1
        cdef size_t slot = mix(
            mix(<uint64_t>item.step << 32, <uint32_t>item.other),
            <uint64_t>item.call << 32 | item.wanted,
        ) >> 16 & mask
        cdef Item* known
        while self.slots[slot] != NONE:
            known = &items[self.slots[slot]]
            if (
                known.call == item.call
                and known.wanted == item.wanted
                and known.other == item.other
                and known.step == item.step
            ):
                add_to(&known.value, item.value)
                return False
            slot = (slot + 1) & mask
        self.slots[slot] = items.size()
        items.push_back(item)
        return True


@cython.final
cdef class Completion:
    """The completion phase. Between columns, all `answers` are zero and all `numbers` are NONE."""

    cdef Chart chart
    cdef Prediction prediction
    cdef Flow flow
    cdef Merger item_merger, way_merger
    cdef vector[WeightEntropy] answers  # by call: its inside value, until its origin is processed
    cdef vector[int] numbers  # by call: its node in the flow, and then its phrase; or NONE
    cdef vector[char] is_pending  # by origin
    cdef priority_queue[int] origins
    cdef vector[int] answered  # the current origin's answered calls, in the flow's order
    cdef vector[int] unfinished  # the calls whose answers are the new phrases
    cdef vector[Item] ways  # of those phrases
    cdef vector[Item] items  # the current origin's advanced items, while they are merged
    cdef WeightEntropy sentence

    def __init__(self, Chart chart, Prediction prediction):
        self.chart, self.prediction = chart, prediction
        self.flow = Flow(chart.rules.unary_factors, chart.rules.start.phrase_end)
        self.item_merger, self.way_merger = Merger(), Merger()

    cdef int run(self, Column last, Column new) except -1 nogil:
        cdef int origin
        cdef size_t i
        self.answers.resize(last.call_end, zero_value())
        self.numbers.resize(last.call_end, NONE)
        self.is_pending.resize(last.number + 1)
        self.sentence = zero_value()
        self.prediction.begin(last)
        for i in range(last.scanned.size()):
            add_to(&self.answers[last.scanned[i].call], last.scanned[i].value)
        self.origins.push(last.number)
        while not self.origins.empty():
            origin = self.origins.top()
            self.origins.pop()
            self.is_pending[origin] = False
            self.complete(<Column>self.chart.column_at[origin])
        self.store_ways(last, new)
        return 0

    cdef int complete(self, Column origin) except -1 nogil:
        cdef int earlier
        self.settle(origin.call_end - origin.calls.size(), origin.call_end)
        if self.answered.empty():
            return 0
        for earlier in origin.origins:
            if not self.is_pending[earlier]:
                self.is_pending[earlier] = True
                self.origins.push(earlier)
        spend(&self.chart.work, origin.origins.size())
        return self.advance_all()

    cdef int settle(self, int begin, int end) except -1 nogil:
        """Find which of one origin's calls are answered, and with what values."""
        cdef int number, i
        cdef size_t done = 0
        cdef Call* call
        cdef Item* unit
        self.flow.clear()
        self.answered.clear()
        for number in range(begin, end):
            if self.answers[number].mantissa:
                if self.chart.is_open[closing(self.chart.calls[number].part)]:
                    self.node_for(number)
                self.answers[number] = zero_value()
        spend(&self.chart.work, end - begin)
        while done < self.answered.size():
            call = &self.chart.calls[self.answered[done]]
            for i in range(call.unit_count):
                if self.chart.is_open[call.waiters.gates[i]]:
                    unit = &call.waiters.at[i]
                    number = self.node_for(unit.call)
                    self.flow.link(number, self.chart.with_phrase(unit.value, unit.other))
            self.flow.starts.push_back(self.flow.links.size())
            done += 1
        return self.flow.solve()

    cdef inline int node_for(self, int call) except -1 nogil:
        cdef int phrase
        if self.numbers[call] == NONE:
            phrase = self.chart.calls[call].phrase
            self.numbers[call] = self.flow.add_node(phrase, self.answers[call])
            self.answered.push_back(call)
        return self.numbers[call]

    cdef inline void fetch(self, Call* call) noexcept nogil:
        cdef int line
        for line in range(min(<int>(call.closer_count * sizeof(Closer) // CACHE_LINE) + 1, 8)):
            prefetch(<char*>call.closers + line * CACHE_LINE)
        prefetch(call.waiters.gates)
        prefetch(call.waiters.at)

    cdef int advance_all(self) except -1 nogil:
        cdef size_t node, waiter_count = 0
        cdef int number, phrase, i, place, count
        cdef Call* call
        cdef Closer* closers
        cdef WeightEntropy* answers = self.answers.data()
        cdef WeightEntropy value
        for number in self.answered:
            waiter_count += self.chart.calls[number].waiters.count
        self.item_merger.begin(waiter_count)
        self.way_merger.begin(waiter_count)
        for node in range(self.answered.size()):
            number, value, phrase = self.answered[node], self.flow.values[node], NONE
            call = &self.chart.calls[number]
            if node + CALLS_AHEAD < self.answered.size():
                self.fetch(&self.chart.calls[self.answered[node + CALLS_AHEAD]])
            if call.parts_left:
                phrase = self.chart.phrases.size()
                self.chart.phrases.push_back(
                    Phrase(value, Items(NULL, NULL, 0), call.part + 1, call.parts_left - 1)
                )
                self.prediction.node_of.push_back(NONE)
                self.unfinished.push_back(number)
                self.chart.grow(NODE_SIZE)
            elif number == ROOT:
                self.sentence = value
            self.numbers[number] = phrase
            count = self.chart.select(&call.waiters)
            for i in range(count):
                prefetch(&call.waiters.at[self.chart.selected[i]])
            closers = call.closers
            for i in range(call.closer_count):
                add_to(&answers[closers[i].call], product(closers[i].value, value))
            for i in range(count):
                place = self.chart.selected[i]
                self.advance(&call.waiters.at[place], value, phrase, place < call.unit_count)
            spend(&self.chart.work, 1 + call.closer_count + call.waiters.count)
        for node in range(self.items.size()):
            self.prediction.wait(&self.items[node])
        self.items.clear()
        return 0

    cdef inline int advance(
        self, Item* old, WeightEntropy value, int phrase, bint is_unit
    ) except -1 nogil:
        """Move an item's dot over one piece. `phrase` is the rest of that child, or NONE."""
        cdef Step* step = &self.chart.rules.steps[old.step]
        cdef WeightEntropy both = product(old.value, value)
        # A fast path, which nearly all items of a context-free grammar take.
        if step.next == LAST_STEP and step.swaps and not step.ends and not self.chart.rules.merges:
            return self.prediction.wait_for_last(both, old.other, old.call)
        if step.ends and not is_unit:
            add_to(&self.answers[old.call], self.chart.with_phrase(both, old.other))
        if step.next == NONE:
            return 0
        cdef Item item = Item(
            both if phrase == NONE else old.value,
            step.next,
            old.other if step.swaps else phrase,
            phrase if step.swaps else old.other,
            old.call,
        )
        if step.ends:
            return self.chart.grow(ITEM_SIZE * self.way_merger.put(self.ways, item))
        if self.chart.rules.merges:
            return self.item_merger.put(self.items, item)
        return self.prediction.wait(&item)

    cdef int store_ways(self, Column last, Column new) except -1 nogil:
        """Store the ways in the new column, grouped by phrase with a counting sort."""
        cdef Phrase* phrases = self.chart.phrases.data()
        cdef Item* way
        cdef size_t i, end = 0
        cdef int call
        for i in range(self.ways.size()):
            phrases[self.numbers[self.ways[i].call]].ways.count += 1
        new.ways.resize(self.ways.size())
        new.way_gates.resize(self.ways.size())
        for i in range(last.phrase_end, self.chart.phrases.size()):
            end += phrases[i].ways.count
            phrases[i].ways.at = new.ways.data() + end
            phrases[i].ways.gates = new.way_gates.data() + end
        for i in range(self.ways.size()):
            way = &self.ways[i]
            way.value = normalised(way.value)
            put_first(&phrases[self.numbers[way.call]].ways, way, opening(phrases[way.wanted].part))
        for call in self.unfinished:
            self.numbers[call] = NONE
        self.unfinished.clear()
        self.ways.clear()
        return 0

# Earley's predictor, the second phase of building a column. Each advanced item calls the phrase
# that it reads next, and each call in turn calls the first children of its rules. `Flow` sums the
# forward weights over these left-corner chains, including left-recursive ones.

cdef struct Node:  # a new call, while the column is being built
    int closer_count, unit_count, waiter_count


@cython.final
cdef class Prediction:
    cdef Chart chart
    cdef Flow flow
    cdef vector[Node] nodes  # in the flow's order
    cdef vector[int] node_of  # by phrase, or NONE
    cdef int first_call
    cdef vector[int] origins  # of the items so far
    cdef vector[char] is_origin
    # The items that wait for the new calls. In these lists, `wanted` is a node and not a phrase.
    cdef vector[Closer] closers
    cdef vector[Item] waiters, units

    def __init__(self, Chart chart):
        self.chart = chart
        self.flow = Flow(chart.rules.left_corner_factors, chart.rules.start.phrase_end)

    cdef int begin(self, Column last) except -1 nogil:
        cdef size_t i
        for i in range(self.nodes.size()):
            self.node_of[self.flow.phrases[i]] = NONE
        self.node_of.resize(last.phrase_end, NONE)
        self.nodes.clear()
        for i in range(self.origins.size()):
            self.is_origin[self.origins[i]] = False
        self.is_origin.resize(last.number + 1)
        self.origins.clear()
        self.closers.clear()
        self.waiters.clear()
        self.units.clear()
        self.flow.clear()
        self.first_call = last.call_end
        if not last.number:
            self.wait_for_last(WeightEntropy(1, 0, 0), GOAL, ROOT)
        return 0

    cdef inline int node_for(self, int phrase) except -1 nogil:
        if self.node_of[phrase] == NONE:
            self.node_of[phrase] = self.flow.add_node(phrase, zero_value())
            self.nodes.push_back(Node(0, 0, 0))
        return self.node_of[phrase]

    cdef inline int wait(self, Item* item) except -1 nogil:
        """Add an item whose component began in an earlier column."""
        if item.step == LAST_STEP:
            return self.wait_for_last(item.value, item.wanted, item.call)
        self.waiters.push_back(item[0])
        item = &self.waiters.back()
        item.value = normalised(item.value)
        item.wanted = self.surround(
            item.wanted, item.call, self.chart.with_phrase(item.value, item.other)
        )
        self.nodes[item.wanted].waiter_count += 1
        return self.chart.grow(ITEM_SIZE)

    cdef inline int wait_for_last(self, WeightEntropy value, int wanted, int call) except -1 nogil:
        value = normalised(value)
        cdef int node = self.surround(wanted, call, value)
        self.closers.emplace_back()
        cdef Closer* closer = &self.closers.back()
        closer.value, closer.call, closer.wanted = value, call, node
        self.nodes[node].closer_count += 1
        return self.chart.grow(CLOSER_SIZE)

    cdef inline int surround(self, int wanted, int call, WeightEntropy value) except -1 nogil:
        """Add an item's forward value to the call that it makes, and return that call's node."""
        cdef Call* parent = &self.chart.calls[call]
        cdef int node = self.node_for(wanted)
        if not self.is_origin[parent.origin]:
            self.is_origin[parent.origin] = True
            self.origins.push_back(parent.origin)
        add_to(&self.flow.values[node], product(value, parent.value))
        return node

    cdef int run(self) except -1 nogil:
        """Find all calls, and their values."""
        cdef size_t done = 0
        while done < self.nodes.size():
            self.predict(done)
            done += 1
        return self.flow.solve()

    cdef inline int predict(self, int parent) except -1 nogil:
        """Start the next component in each rule that can build the called phrase."""
        cdef Phrase* phrase = &self.chart.phrases[self.flow.phrases[parent]]
        cdef Item* item
        cdef vector[Item]* waiting
        cdef int i, node, count = self.chart.select(&phrase.ways)
        cdef bint is_unit
        for i in range(count):
            item = &phrase.ways.at[self.chart.selected[i]]
            node, is_unit = self.node_for(item.wanted), self.chart.rules.steps[item.step].ends
            self.flow.link(node, self.chart.with_phrase(item.value, item.other))
            waiting = &self.units if is_unit else &self.waiters
            waiting.push_back(item[0])
            item = &waiting.back()
            item.wanted, item.call = node, self.first_call + parent
            self.nodes[node].unit_count += is_unit
            self.nodes[node].waiter_count += 1
        self.flow.starts.push_back(self.flow.links.size())
        return self.chart.grow(NODE_SIZE + count * ITEM_SIZE)

    cdef WeightEntropy weigh(self, int word) noexcept nogil:
        """The value of the prefix extended by `word`, relative to the weight of the prefix."""
        cdef WeightEntropy total = zero_value()
        cdef Entry* entry
        cdef int i
        for i in range(self.chart.rules.entries_at[word], self.chart.rules.entries_at[word + 1]):
            entry = &self.chart.rules.entries[i]
            if self.node_of[entry.label] != NONE:
                add_to(&total, product(self.flow.values[self.node_of[entry.label]], entry.value))
        return normalised(total) if total.mantissa else total

    cdef int scan(self, int word, double log_share, Column new) except -1 nogil:
        cdef Entry* entry
        cdef WeightEntropy value
        cdef int i, node
        for i in range(self.chart.rules.entries_at[word], self.chart.rules.entries_at[word + 1]):
            entry = &self.chart.rules.entries[i]
            node = self.node_of[entry.label]
            if node != NONE:
                value = value_of(entry.log_weight - log_share, 0)
                new.scanned.push_back(Closer(value, self.first_call + node, NONE))
        return 0

    cdef size_t bytes_waiting(self) noexcept nogil:
        cdef size_t items = self.waiters.size() + self.units.size()
        return self.closers.size() * sizeof(Closer) + items * (sizeof(Item) + sizeof(int))

    cdef int store_calls(self, Column new) except -1 nogil:
        """Store the calls in the new column. A counting sort groups their waiting items."""
        cdef Phrase* phrase
        cdef Node node
        cdef size_t i
        self.waiters.insert(self.waiters.end(), self.units.begin(), self.units.end())
        cdef Closer* closers = <Closer*>new.block.take(self.closers.size() * sizeof(Closer))
        cdef Item* waiters = <Item*>new.block.take(self.waiters.size() * sizeof(Item))
        cdef int* gates = <int*>new.block.take(self.waiters.size() * sizeof(int))
        new.origins = self.origins
        new.calls.reserve(self.nodes.size())
        for i in range(self.nodes.size()):
            node = self.nodes[i]
            phrase = &self.chart.phrases[self.flow.phrases[i]]
            closers += node.closer_count
            waiters += node.waiter_count
            gates += node.waiter_count
            new.calls.push_back(
                Call(
                    self.flow.values[i],
                    closers,
                    Items(waiters, gates, node.waiter_count),
                    node.closer_count,
                    node.unit_count,
                    self.flow.phrases[i],
                    phrase.part,
                    phrase.parts_left,
                    new.number,
                )
            )
        cdef Call* calls = new.calls.data()
        cdef Call* call
        for i in range(self.closers.size()):
            call = &calls[self.closers[i].wanted]
            call.closers -= 1
            call.closers[0] = self.closers[i]
        cdef Item* item
        for i in range(self.waiters.size()):
            item = &self.waiters[i]
            put_first(&calls[item.wanted].waiters, item, self.gate_after(item, calls))
        return 0

    cdef inline int gate_after(self, Item* item, Call* new_calls) noexcept nogil:
        cdef Step* step = &self.chart.rules.steps[item.step]
        if step.ends and item.call < self.first_call:
            return closing(self.chart.calls[item.call].part)
        if step.ends:
            return closing(new_calls[item.call - self.first_call].part)
        if step.swaps:
            return opening(self.chart.phrases[item.other].part)
        return opening(new_calls[item.wanted].part + 1)

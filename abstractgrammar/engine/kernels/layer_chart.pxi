# The tuple kernel's chart for ambiguous inputs. It stores items and, unless it is small, finds
# the inferences again for each pass. So its memory follows the items. Its parts are these:
#   layer_order.pxi   in which order the labels are taken
#   layer_items.pxi   the items, in layers of one label and width
#   layer_views.pxi   a layer's items, sorted for one kind of join
#   layer_plans.pxi   which joins can apply
#   layer_joins.pxi   the loops that find inferences
#   layer_scores.pxi  what each pass does with them
#
# It is filled in *rounds*, one for each width and stratum, and every premise comes from an earlier
# round than its conclusion. So a pass scores each round for good before it goes on. The exception
# is the looping inferences of a cyclic stratum. An item has only a few of those, so they are
# stored, and their cycles are solved as in any stored chart.

cdef enum:
    WORTH_SORTING = 32  # pairs tried for each item of a layer
    SHORT_INPUT = 13  # positions. An ambiguous input with more has too many inferences to keep.
    LONG_INPUT = 20
    ITEMS_PER_REQUEST = 16  # see `find_ways`

cdef struct Round:
    int width, stratum
    int begin, end  # its items
    int first_component, last_component  # in the order of the stored inferences
    int first_kept, last_kept  # its other inferences, if all are kept


@cython.final
cdef class Collector(Consumer):
    """Keeps the inferences that conclude an item; or all of them, if that is NONE."""

    cdef vector[Hyperedge] edges
    cdef int head

    cdef inline void reset(self, int head) noexcept nogil:
        self.edges.clear()
        self.head = head

    cdef int take(self, Hyperedge* edges, int count) except -1 nogil:
        cdef int i
        for i in range(count):
            if self.head == NONE or edges[i].head == self.head:
                self.edges.push_back(edges[i])
        return 0


cdef bint has_earlier_head(const Hyperedge& a, const Hyperedge& b) noexcept nogil:
    return a.head < b.head


cdef inline int reorder(
    Value* values, int begin, vector[pair[uint64_t, int]]& order
) except -1 nogil:
    cdef vector[Value] moved
    cdef size_t i
    for i in range(order.size()):
        moved.push_back(values[order[i].second])
    for i in range(order.size()):
        values[begin + i] = moved[i]
    return 0


@cython.final
cdef class LayeredChart(LayerJoins):
    """Call `fill` before anything else. Every arc must lead forward, and no rule may copy."""

    cdef vector[Round] rounds
    cdef Collector collector
    cdef int cycles  # among the items
    cdef bint has_totals[2]  # by `Question`

    # By layer: how often the ways to build one of its items were asked for, and a cache of them.
    cdef vector[int] requests
    cdef vector[vector[Hyperedge]] cached
    cdef int64_t cached_count

    def __init__(
        self, Strata strata not None, arcs, finals, int states, SpanScores scores, int64_t room
    ):
        cdef Operation operation
        super().__init__(strata, arcs, finals, states, scores, room)
        require(not self.has_loops, "an arc does not lead forward")
        for operation in self.rules.operations:
            require(not operation.copies, "a rule copies")
        self.collector, self.has_kept_all = Collector(), states <= SHORT_INPUT
        self.first_edge.push_back(0)

    def fill(self):
        """Derive everything, with its best weight; and its inside weight, where that is simple.

        It is not yet known which will be asked for, and the second costs less than another pass.
        """
        require(self.items.empty(), "the chart is already filled")
        cdef Scorer scorer = Scorer(self)
        cdef ordered_map[int, vector[Plan]].iterator turn
        cdef int width
        scorer.best, scorer.totals, scorer.weighted = &self.best, &self.totals[<int>INSIDE], True
        self.is_filling = self.is_summing = True
        with nogil:
            watch_range()
            self.plan_axioms()
            for width in range(self.states):
                turn = self.plans.begin()
                while turn != self.plans.end():  # also through strata that are added meanwhile
                    self.fill_round(width, dereference(turn).first, scorer)
                    preincrement(turn)
        self.is_filling, self.has_totals[<int>INSIDE] = False, self.is_summing
        self.sums = vector[double, LargePages[double]]()
        if not self.has_kept_all:
            self.kept = vector[Hyperedge, LargePages[Hyperedge]]()
        self.requests.resize(self.layers.size())
        self.cached.resize(self.layers.size())

    cdef int fill_round(self, int width, int stratum, Scorer scorer) except -1 nogil:
        cdef Round now = Round(
            width, stratum, self.items.size(), 0, self.order.ends.size(), 0, 0, 0
        )
        cdef int first_layer = self.layers.size()
        cdef int64_t before = self.past_work + self.work
        now.first_kept = self.kept.size()
        self.infer_round(&now, False, scorer)
        now.last_kept = self.kept.size()
        if <int>self.items.size() == now.begin:
            return 0
        self.plan_for(first_layer)
        if self.strata.is_cyclic[stratum]:
            self.store_loops(&now, first_layer)
        now.end, now.last_component = self.items.size(), self.order.ends.size()
        self.first_edge.resize(now.end + 1, self.hyperedges.size())
        self.rounds.push_back(now)
        self.finish_first_scores(&now, scorer)
        cdef int64_t pairs_per_item = (self.past_work + self.work - before) // (now.end - now.begin)
        if pairs_per_item > WORTH_SORTING and stratum and not self.strata.is_cyclic[stratum]:
            if not self.has_kept_all:  # or the kept inferences would have the wrong numbers
                self.sort_layer(&self.layers.back())
        return 0

    cdef int finish_first_scores(self, Round* now, Scorer scorer) except -1 nogil:
        """Join what `score_pairs` has summed with what the scorer has."""
        cdef int item
        if self.is_summing and (has_left_range() or self.has_expensive_cycles(now)):
            self.is_summing = False
            scorer.totals = NULL
        scorer.make_room()
        cdef Scaled* totals = self.totals[<int>INSIDE].data()
        for item in range(now.begin, now.end if self.is_summing else 0):
            add(&totals[item], normal(scaled(self.sums[item], 0)))
        scorer.finish(now)
        for item in range(now.begin, now.end if self.is_summing else 0):
            self.sums[item] = like(Plain(1), totals[item]).value
        return 0

    cdef inline bint has_expensive_cycles(self, Round* now) noexcept nogil:
        """Python sums the cycles. That costs less than a pass only for a few, in a long input."""
        cdef int component
        for component in range(now.first_component, now.last_component):
            self.cycles += self.order.cyclic[component]
        return self.cycles > (self.states * self.states if self.states > LONG_INPUT else 0)

    cdef int infer_round(self, Round* now, bint looping, Consumer consumer) except -1 nogil:
        if self.has_kept_all and not self.is_filling:
            self.count_work(now.last_kept - now.first_kept)
            return consumer.take(self.kept.data() + now.first_kept, now.last_kept - now.first_kept)
        return self.infer(self.plans[now.stratum], NONE, now.width, looping, consumer)

    cdef int sort_layer(self, Layer* layer) except -1 nogil:
        """Renumber the newest layer's items in the order of their keys.

        Neighbouring runs then have neighbouring items, so a join reads their scores in a few
        straight lines through memory.
        """
        cdef vector[pair[uint64_t, int]] order
        cdef int begin = layer.items[0], item
        cdef size_t i
        for item in layer.items:
            order.push_back(pair[uint64_t, int](self.keys[item], item))
        sort(order.begin(), order.end())
        for i in range(order.size()):
            self.replace_item(begin + i, order[i].first)
        self.hash_anew(layer)
        reorder(self.best.data(), begin, order)
        if self.is_summing:
            reorder(self.sums.data(), begin, order)
            reorder(self.totals[<int>INSIDE].data(), begin, order)
        return 0

    cdef int store_loops(self, Round* now, int first_layer) except -1 nogil:
        """Repeat the looping inferences until they add no item. Then store and order them."""
        cdef size_t known = 0, at = 0
        cdef vector[Hyperedge]* loops = &self.collector.edges
        cdef int item
        while known < self.items.size():
            known = self.items.size()
            self.collector.reset(NONE)
            self.infer_round(now, True, self.collector)
            self.plan_for(first_layer)
        stable_sort(loops.begin(), loops.end(), has_earlier_head)
        for item in range(now.begin, self.items.size()):
            while at < loops.size() and loops[0][at].head == item:
                self.link(item, loops[0][at])
                at += 1
            self.first_edge.push_back(self.hyperedges.size())
        for at in range(loops.size()):
            self.order.search(loops[0][at].head, self.items.size(), self)
        return 0

    cdef score_all(self, Scorer scorer):
        cdef size_t i
        with nogil:
            for i in range(self.rounds.size()):
                self.infer_round(&self.rounds[i], False, scorer)
                scorer.finish(&self.rounds[i])

    cdef Scaled total(self, int64_t item, Question question) except *:
        cdef int kind = question
        cdef Scorer scorer
        if not self.has_totals[kind]:
            scorer = Scorer(self)
            self.totals[kind].clear()
            scorer.totals, scorer.weighted = &self.totals[kind], question == INSIDE
            self.score_all(scorer)
            self.has_totals[kind] = True
        return self.totals[kind][item]

    def log_viterbi(self, int item):
        return self.best[self.checked(item)]

    def count_modulo(self, int item, uint32_t modulus):
        cdef vector[Residue] residues
        cdef Scorer scorer = Scorer(self)
        require(modulus > 0, "the modulus must be positive")
        self.checked(item)
        scorer.residues, scorer.modulus = &residues, modulus
        self.score_all(scorer)
        return residues[item].value

    cdef StoredFlow new_flow(self):
        return LayeredFlow(self)

    cdef int find_ways(self, int64_t item, vector[Found]& ways, bint with_costs) except -1 nogil:
        """A tree needs a few items of a layer, so their inferences are sought one item at a time.

        A caller that reads the whole forest needs them all. So once a good part of a layer has been
        asked for, its inferences are cached, for as long as the limit on items leaves room.
        """
        cdef int size, i, width = 0
        cdef int* spans = self.spans_of(item, &size)
        for i in range(0, size, 2):
            width += spans[i + 1] - spans[i]
        cdef int number = self.layer_at(self.items[item].label, width)
        cdef Layer* layer = &self.layers[number]
        cdef vector[Hyperedge]* edges = &self.cached[number]
        cdef Hyperedge edge = Hyperedge(0, 0, 0, item)
        self.requests[number] += 1
        if (
            self.requests[number] == 4 + <int>layer.items.size() // ITEMS_PER_REQUEST
            and <int64_t>self.items.size() + self.cached_count // 4 < self.room
        ):
            self.collect(layer, NONE)
            stable_sort(self.collector.edges.begin(), self.collector.edges.end(), has_earlier_head)
            edges.swap(self.collector.edges)
            self.cached_count += edges.size()
        if edges.empty():
            self.collect(layer, item)
            edges = &self.collector.edges
        i = lower_bound(edges.begin(), edges.end(), edge, has_earlier_head) - edges.begin()
        while i < <int>edges.size() and edges[0][i].head == item:
            self.add_way(edges[0][i], ways, with_costs)
            i += 1
        return StoredChart.find_ways(self, item, ways, with_costs)

    cdef int collect(self, Layer* layer, int only) except -1 nogil:
        cdef int stratum = self.strata.of[layer.label]
        self.collector.reset(only)
        self.only = only
        try:
            self.infer(self.plans[stratum], layer.label, layer.width, False, self.collector)
        finally:
            self.only = NONE
        return 0

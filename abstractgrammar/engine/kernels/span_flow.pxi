# The outside pass over a span chart. It is span_fill.pxi in reverse: ends from right to left,
# starts from left to right, and in each cell first the links and then the joins.
#
# An item's outside weight is accumulated in two places: in its row for its uses as a first premise,
# and in its column for those as a second. Both are complete by the time its cell is visited. An
# item is *reached* if it is part of some parse.

cdef extern from "Python.h":
    void PyObject_GC_UnTrack(void* container)


cdef inline tuple untracked(tuple numbers):
    """Hide a tuple from the garbage collector, which would rescan each dict that holds it."""
    PyObject_GC_UnTrack(<void*>numbers)
    return numbers


@cython.final
cdef class SpanFlow(Flow):
    """The outside pass. Masks mark the reached items, as those too can have outside weight 0."""

    cdef SpanChart chart
    cdef Values inside, outside  # laid out as the rows are
    cdef vector[uint64_t] reached  # like `SpanChart.masks`
    cdef Values in_columns  # outside weights, laid out as the cell's columns are
    cdef vector[uint64_t] reached_in_columns  # like `Cell.starts`
    cdef Values uses  # by production
    cdef Values shares  # by located join: the outside weight of the product of its premises
    cdef vector[int] is_used  # by located join: whether it builds a reached item
    cdef vector[int64_t] linked  # the cell's items that have links: place << 32 | local label
    cdef Values below  # by local label: the inside weights of the cell's items
    cdef StoredFlow empty

    def __init__(self, SpanChart chart, Values inside):
        self.chart, self.inside, self.empty = chart, inside, StoredFlow(chart.spans.empty)
        self.outside, self.in_columns = Values(), Values()
        self.uses, self.shares, self.below = Values(), Values(), Values()
        self.outside.is_plain = inside.is_plain
        self.reached.assign(chart.masks.size(), 0)
        self.finishes, self.arcs = self.empty.finishes, Tally(chart.arcs.size())
        self.total = chart.total(span_node(GOAL, 0, chart.length), INSIDE)

    cdef inline int64_t shift(self, int start, int end) noexcept nogil:
        return self.inside.shifts[end] - self.inside.shifts[start]

    cdef dict gather(self, Constituents found):
        cdef SpanChart chart = self.chart
        cdef int start, end, row, label, word
        cdef int64_t at, shift, whole = self.shift(0, chart.length)
        cdef uint64_t ends
        cdef vector[int] place_of
        self.empty.gather(found)
        for start in range(chart.length):
            place_of.assign(chart.length + 1, NONE)
            for row in chart.rows_from[start]:
                label = chart.locals[chart.rows[row].local].label
                for word in range(chart.mask_words if chart.rules.kinds[label] == CATEGORY else 0):
                    ends = self.reached[<int64_t>row * chart.mask_words + word]
                    while ends:
                        end = 64 * word + lowest_bit(ends)
                        ends &= ends - 1
                        if place_of[end] == NONE:
                            place_of[end] = len(found.ranges)
                            found.ranges.append(untracked((untracked((start, end)),)))
                        at, shift = chart.rows[row].offset + end, self.shift(start, end)
                        found.add(
                            label, place_of[end],
                            self.inside.real(at, shift), self.outside.real(at, whole - shift),
                        )
        return self.repeats()

    def add_span_counts(self, int label, double[:, ::1] counts not None):
        cdef SpanChart chart = self.chart
        cdef int start, end
        cdef int64_t row, at, goal = chart.value_at(GOAL, 0, chart.length)
        cdef double* inside = <double*>self.inside.bytes.data()
        cdef double* outside = <double*>self.outside.bytes.data()
        cdef Scaled both
        require(0 <= label < chart.rules.label_count, "this is no label of the program")
        require(counts.shape[0] == counts.shape[1] == chart.length + 1, "counts has a wrong shape")
        for start in range(chart.length):
            row = chart.row(label, start)
            for end in range(start + 1, 0 if row == NONE else chart.length + 1):
                if self.reached[row * chart.mask_words + (end >> 6)] & bit(end):
                    at = chart.rows[row].offset + end
                    if self.inside.is_plain:  # the shifts cancel
                        counts[start, end] += inside[at] * outside[at] / inside[goal]
                    else:
                        both = times(self.inside.real(at, 0), self.outside.real(at, 0))
                        counts[start, end] += ratio(normal(both), self.total)

    cdef dict repeats(self):
        """How often each label on a cycle repeats in a span; None if span scores make it vary."""
        cdef SpanRules spans = self.chart.spans
        cdef Local local
        cdef int component, i, size
        repeats = {}
        for local in self.chart.locals:
            if local.place != NONE and spans.cycle_at[local.place] != NONE:
                if local.score_row:
                    return None
                component = spans.cycle_at[local.place]
                i = local.place - spans.order.begin(component)
                size = spans.order.ends[component] - spans.order.begin(component)
                repeats[local.label] = 1 + ratio(spans.paths(component)[i * size + i], scaled(1, 0))
        return repeats


cdef SpanFlow backward(SpanChart chart, Values inside, Real* empties, Real one):
    """Run the outside pass. Returns None if a `Plain` number overflowed or underflowed."""
    cdef SpanFlow flow = SpanFlow(chart, inside)
    cdef Cell cell = Cell(chart)
    cdef Real* uses = padded(flow.uses, chart.productions.size(), one)
    cdef bint fits
    cdef size_t i
    cdef int finish
    with nogil:
        weigh_productions(chart, cell, one, True)
        fits = unwind_spans(flow, chart, cell, empties, one)
    if not fits:
        return None
    for i in range(chart.productions.size()):
        finish = chart.rules.outputs[chart.productions[i].output].finish
        if finish != NONE:
            flow.finishes.add(finish, unshifted(uses[i], flow.shift(0, chart.length)))
    flow.empty.run()
    return flow


cdef int unwind_spans(
    SpanFlow flow, SpanChart chart, Cell cell, Real* empties, Real one
) except -1 nogil:
    cdef int start, end = chart.length
    cdef int64_t work = 0, goal = chart.row(GOAL, 0)
    padded(flow.outside, chart.value_count, one)[chart.rows[goal].offset + end] = one
    flow.reached[goal * chart.mask_words + (end >> 6)] = bit(end)
    for end in range(chart.length, 0, -1):
        restore_columns(flow, chart, cell, end, one)
        for start in range(end):
            enter_cell(chart, cell, start, end, one)
            load_cell(flow, chart, cell, one)
            if cell.present.empty():
                continue
            score_cell(chart, cell, one, True)
            unwind_links(flow, chart, cell, empties, one)
            if start < end - 1:
                split_spans(flow, chart, cell, one)
            else:
                count_words(flow, chart, cell, empties, one)
            save_cell(flow, chart, cell, one)
            if Real is Plain:
                if has_left_range():
                    return False
            spend(&work, chart.waiting[start].size() * (1 + (end - start) // 8) + 5)
        clear_columns(chart, cell)
        spend(&work, chart.rows.size())
    return True


cdef int count_words(
    SpanFlow flow, SpanChart chart, Cell cell, Real* empties, Real one
) except -1 nogil:
    cdef int arc, local
    cdef Real below, above
    for arc in range(chart.first_arc[cell.start], chart.first_arc[cell.end]):
        if chart.arcs[arc].label != NONE:
            local = chart.local_of.get(chart.arcs[arc].label)
            pull_links(flow, chart, cell, local, empties, one, 0, 0)
            below = (<Real*>flow.below.bytes.data())[local]
            above = (<Real*>cell.sums.bytes.data())[local]
            flow.arcs.add(arc, unshifted(times(above, below), flow.shift(0, chart.length)))
    return 0


cdef inline bint is_built(SpanChart chart, Cell cell, int local) noexcept nogil:
    """Whether a member of an entered cycle is in this cell. Only span scores can exclude it."""
    if chart.span_scores is None:
        return True
    return chart.value_at(chart.locals[local].label, cell.start, cell.end) != ABSENT


cdef int restore_columns(
    SpanFlow flow, SpanChart chart, Cell cell, int end, Real one
) except -1 nogil:
    """Rebuild the columns of inside weights for this end, and zero those of outside weights."""
    cdef uint64_t* ends = chart.masks.data() + (end >> 6)
    cdef int64_t stride = chart.mask_words
    cdef int start, row, found
    cdef int* seconds
    for start in range(end):
        enter_cell(chart, cell, start, end, one)
        seconds, found = cell.seconds.data(), 0
        for row in chart.seconds_from[start]:
            seconds[found] = chart.rows[row].local
            found += meet(ends[row * stride], bit(end))
        add_columns(chart, cell, seconds, found, <Real*>flow.inside.bytes.data(), one)
    flow.in_columns.bytes.clear()
    padded(flow.in_columns, cell.columns.bytes.size() // sizeof(Real), one)
    flow.reached_in_columns.assign(chart.locals.size() * chart.mask_words, 0)
    return 0


cdef inline int load_cell(SpanFlow flow, SpanChart chart, Cell cell, Real one) except -1 nogil:
    """Load the items reached from wider spans into `present`, and list all that have links."""
    cdef int start = cell.start, end = cell.end, number = cell.number
    cdef int count = 0, reached = 0, linked = 0, i, local
    cdef int64_t stride = chart.mask_words, row
    cdef uint64_t* ends = chart.masks.data() + (end >> 6)
    cdef uint64_t* reached_ends = flow.reached.data() + (end >> 6)
    cdef uint64_t* reached_starts = flow.reached_in_columns.data() + (start >> 6)
    cdef int* built = cell.touched.data()
    cdef Row* rows = chart.rows.data()
    cdef Local* labels = chart.locals.data()
    for row in chart.rows_from[start]:
        built[count] = row
        count += meet(ends[row * stride], bit(end))
    cdef Real* inside = <Real*>flow.inside.bytes.data() + end
    cdef Real* below = padded(flow.below, chart.locals.size(), one)
    for i in range(count):
        below[rows[built[i]].local] = inside[rows[built[i]].offset]
    flow.linked.resize(count)
    cdef int64_t* places = flow.linked.data()
    for i in range(count):
        row = built[reached] = built[i]
        local = rows[row].local
        reached += meet(reached_ends[row * stride], bit(end)) | meet(
            reached_starts[local * stride], bit(start)
        )
        places[linked] = <int64_t><uint32_t>labels[local].place << 32 | local
        linked += labels[local].place != NONE
    flow.linked.resize(linked)
    cell.present.resize(reached)
    cdef Real* outside = <Real*>flow.outside.bytes.data() + end
    cdef Real* in_columns = <Real*>flow.in_columns.bytes.data() + start
    cdef Real* sums = <Real*>cell.sums.bytes.data()
    cdef Real above
    for i in range(reached):
        local = cell.present[i] = rows[built[i]].local
        above, cell.seen_in[local] = outside[rows[built[i]].offset], number
        if labels[local].is_second:
            add(&above, in_columns[cell.column_at[local]])
        sums[local] = normal(above)
    return 0


cdef inline void save_cell(SpanFlow flow, SpanChart chart, Cell cell, Real one) noexcept nogil:
    cdef Real* sums = <Real*>cell.sums.bytes.data()
    cdef Real* outside = <Real*>flow.outside.bytes.data() + cell.end
    cdef uint64_t* reached = flow.reached.data() + (cell.end >> 6)
    cdef uint64_t end = bit(cell.end)
    cdef int64_t stride = chart.mask_words
    cdef int* row_at = chart.row_at[cell.start].data()
    cdef Row* rows = chart.rows.data()
    cdef int local
    for local in cell.present:
        reached[row_at[local] * stride] |= end
        outside[rows[row_at[local]].offset], sums[local] = sums[local], zero_like(one)


cdef inline int reach(Cell cell, int local) except -1 nogil:
    if cell.seen_in[local] != cell.number:
        cell.seen_in[local] = cell.number
        cell.present.push_back(local)
    return 0


cdef inline int unwind_links(
    SpanFlow flow, SpanChart chart, Cell cell, Real* empties, Real one
) except -1 nogil:
    """Follow the links of all items in the cell backwards, in reverse topological order."""
    cdef int* cycle_at = chart.spans.cycle_at.data()
    cdef int done = 0, place
    cdef int64_t item
    sort(flow.linked.begin(), flow.linked.end())
    for item in flow.linked:
        place = item >> 32
        if cycle_at[place] == NONE:
            pull_links(flow, chart, cell, <int>item, empties, one, 0, 0)
        elif place >= done:
            done = chart.spans.order.ends[cycle_at[place]]
            unwind_cycle(flow, chart, cell, cycle_at[place], empties, one)
    return 0


cdef inline int pull_links(
    SpanFlow flow, SpanChart chart, Cell cell, int local, Real* empties, Real one,
    int begin, int end,
) except -1 nogil:
    """Collect an item's outside weight over its links, except to the places `begin` to `end`."""
    cdef Real* sums = <Real*>cell.sums.bytes.data()
    cdef Real above = sums[local]
    cdef bint is_reached = False
    cdef int link
    for link in range(chart.locals[local].first_link, chart.locals[local].last_link):
        if cell.holds(chart.productions[link].label):
            if begin == end or not stays(chart, link, begin, end):
                add(&above, count_link(flow, chart, cell, link, local, empties, one))
                is_reached = True
    sums[local] = normal(above)
    return reach(cell, local) if is_reached else 0


cdef inline Real count_link(
    SpanFlow flow, SpanChart chart, Cell cell, int link, int source, Real* empties, Real one
) noexcept nogil:
    """Count a link's use, and credit its empty premise. Returns the other's outside weight."""
    cdef Production* made = &chart.productions[link]
    cdef Real above = (<Real*>cell.sums.bytes.data())[made.label]
    cdef Real below = (<Real*>flow.below.bytes.data())[source]
    above = normal(times(above, weight_here(chart, cell, link, one)))
    cdef Real around = times(above, below)
    if made.sibling != ABSENT:
        flow.empty.is_reached[made.sibling] = True
        add(&flow.empty.outside[made.sibling], unshifted(around, flow.shift(0, chart.length)))
    add(<Real*>flow.uses.bytes.data() + link, with_sibling(made, around, empties))
    return with_sibling(made, above, empties)


cdef int unwind_cycle(
    SpanFlow flow, SpanChart chart, Cell cell, int component, Real* empties, Real one
) except -1 nogil:
    """`close_cycle` backwards, with the matrix of paths transposed."""
    cdef int begin = chart.spans.order.begin(component), end = chart.spans.order.ends[component]
    cdef Real* sums = <Real*>cell.sums.bytes.data()
    cdef int size = end - begin, i, j, local
    cdef bint is_reached = False
    cdef CycleLink step
    cell.entering.resize(size * sizeof(Real))
    cdef Real* entering = <Real*>cell.entering.data()
    for i in range(size):
        local = member(chart, begin + i)
        if is_built(chart, cell, local):
            pull_links(flow, chart, cell, local, empties, one, begin, end)
        entering[i] = sums[local]
        is_reached |= cell.holds(local)
    if not is_reached:
        return 0
    reach_cycle(chart, cell, begin, end)
    cdef Scaled* paths = cycle_paths(chart, cell, component, True)
    for i in range(size):
        local = member(chart, begin + i)
        for j in range(size if cell.holds(local) else 0):
            add(&sums[local], times(entering[j], like(one, paths[i * size + j])))
        sums[local] = normal(sums[local])
    for step in cell.cycle_links:
        if cell.holds(step.source) and cell.holds(step.target):
            count_link(flow, chart, cell, step.production, step.source, empties, one)
    return 0


cdef int reach_cycle(SpanChart chart, Cell cell, int begin, int end) except -1 nogil:
    """`enter_cycle` backwards: reach the members that lead to one that is reached."""
    cdef CycleLink step
    cdef bint changed = True
    list_cycle_links(chart, cell, begin, end)
    while changed:
        changed = False
        for step in cell.cycle_links:
            if not cell.holds(step.source) and is_built(chart, cell, step.source):
                if chart.span_scores is None or cell.holds(step.target):
                    reach(cell, step.source)
                    changed = True
    return 0


cdef inline int split_spans(SpanFlow flow, SpanChart chart, Cell cell, Real one) except -1 nogil:
    """`join_spans` backwards: count each join's rules, and share out their outside weights."""
    cdef int count = find_joins(chart, cell), number = cell.number, i, local
    locate_joins(chart, cell, count)
    cdef Real* totals = sum_joins(chart, cell, count, <Real*>flow.inside.bytes.data(), one)
    cdef int listed = list_productions(chart, cell, count)
    cdef Real* weights = production_weights(chart, cell, listed, one, True)
    cdef Real* shares = padded(flow.shares, count, one)
    cdef Real* sums = <Real*>cell.sums.bytes.data()
    cdef Real* uses = <Real*>flow.uses.bytes.data()
    cdef Pending* pending = cell.pending.data()
    cdef Production* productions = chart.productions.data()
    cdef int* seen_in = cell.seen_in.data()
    flow.is_used.assign(count, 0)
    cdef int* is_used = flow.is_used.data()
    cdef Pending made
    cdef Real above
    for i in range(count):
        shares[i], totals[i] = zero_like(one), normal(totals[i])
    for i in range(listed):
        made = pending[i]
        local = productions[made.production].label
        above = times(sums[local], weights[made.production])
        add(&shares[made.join], above)
        add(&uses[made.production], times(above, totals[made.join]))
        is_used[made.join] |= seen_in[local] == number
    share_joins(flow, chart, cell, count, shares)
    return 0


cdef inline void share_joins(
    SpanFlow flow, SpanChart chart, Cell cell, int count, Real* shares
) noexcept nogil:
    """`sum_joins` backwards: at each split point, each premise gets the share times the other."""
    cdef Real* rows = <Real*>flow.inside.bytes.data()
    cdef Real* columns = <Real*>cell.columns.bytes.data()
    cdef Real* to_rows = <Real*>flow.outside.bytes.data()
    cdef Real* to_columns = <Real*>flow.in_columns.bytes.data()
    cdef Splits* located = cell.located.data()
    cdef int64_t stride = chart.mask_words, left, right, k
    cdef int singles = cell.singles, i, word
    cdef uint64_t splits
    cdef Waiting* join
    cdef Waiting* joins = chart.waiting[cell.start].data()
    cdef int* is_used = flow.is_used.data()
    cdef uint64_t* ends
    cdef uint64_t* starts
    cdef uint64_t* reached_ends
    cdef uint64_t* reached_starts
    for word in range(cell.start >> 6, (cell.end >> 6) + 1):
        ends, starts = chart.masks.data() + word, cell.starts.data() + word
        reached_ends = flow.reached.data() + word
        reached_starts = flow.reached_in_columns.data() + word
        for i in range(count):
            join = &joins[located[i].waiting]
            splits = (ends[join.row * stride] & starts[join.second * stride]) * is_used[i]
            reached_ends[join.row * stride] |= splits
            reached_starts[join.second * stride] |= splits
            if Real is Scaled:
                while splits:
                    k = 64 * word + lowest_bit(splits)
                    splits &= splits - 1
                    left, right = chart.rows[join.row].offset + k, cell.column_at[join.second] + k
                    add(&to_rows[left], times(shares[i], columns[right]))
                    add(&to_columns[right], times(shares[i], rows[left]))
    if Real is Plain:
        for i in range(singles):
            add(&to_rows[located[i].left], times(shares[i], columns[located[i].right]))
            add(&to_columns[located[i].right], times(shares[i], rows[located[i].left]))
        share_out(
            located + singles, count - singles, <double*>rows, <double*>columns,
            <double*>shares + singles, <double*>to_rows, <double*>to_columns,
        )

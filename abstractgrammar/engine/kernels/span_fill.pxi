# The inside pass over a span chart, by CKY: ends from left to right, and for each end, starts from
# right to left. Each cell first applies the binary joins, and then follows the links. The first
# pass also finds the items and creates their rows. Later passes, in other semirings, only compute
# values.

cdef enum:
    LARGEST_SHIFT = 300
    LITTLE_ROOM = 1 << 19  # bytes
    MUCH_ROOM = 1 << 24


cdef Values forward(SpanChart chart, Value* empties, Value one, bint weighted):
    """The values of all items; None if they are `Plain` and one overflowed or underflowed."""
    cdef Values values = Values()
    cdef Cell cell = Cell(chart)
    cdef bint fits
    cdef size_t room
    values.is_plain = Value is Plain
    values.shifts.assign(chart.length + 2, 0)
    if not chart.is_complete:
        chart.forget_items()
        # Reserving memory avoids copying as the rows grow. A large reservation comes in large
        # pages, which are faster, but would be wasted on a grammar whose charts are small.
        room = MUCH_ROOM if chart.spans.has_large_charts else LITTLE_ROOM
        values.bytes.reserve(min(chart.most_values() * sizeof(Value), room))
    with nogil:
        fits = fill_spans(chart, cell, values, empties, one, weighted)
    if not fits:
        return None
    chart.is_complete = True
    chart.spans.has_large_charts |= values.bytes.size() > LITTLE_ROOM
    return values


cdef int fill_spans(
    SpanChart chart, Cell cell, Values values, Value* empties, Value one, bint weighted
) except -1 nogil:
    cdef int start, end, power = 0
    cdef int64_t work = 0
    cdef Value read = one
    for end in range(1, chart.length + 1):
        for start in range(end - 1, -1, -1):
            enter_cell(chart, cell, start, end, one)
            score_cell(chart, cell, one, weighted)
            if start < end - 1:
                join_spans(chart, cell, padded(values, chart.value_count, one), one, weighted)
            else:
                read_words(chart, cell, read, empties, one, weighted)
            close_cell(chart, cell, empties, one, weighted)
            work += chart.waiting[start].size() * (1 + (end - start) // 8)
            work += 5 + cell.present.size()
            store_cell(chart, cell, values, one)
            if Value is Plain:
                if has_left_range():
                    return False
            spend(&work, 0)
        clear_columns(chart, cell)
        if Value is Plain:  # scale the next word so that the widest items stay near 1
            frexp(cell.largest, &power)
            power = max(-LARGEST_SHIFT, min(-power, <int>LARGEST_SHIFT))
            read.value, values.shifts[end + 1] = ldexp(1, power), values.shifts[end] + power
    return True


cdef int read_words(
    SpanChart chart, Cell cell, Value scale, Value* empties, Value one, bint weighted
) except -1 nogil:
    cdef int arc, local
    cdef Value value
    for arc in range(chart.first_arc[cell.start], chart.first_arc[cell.end]):
        if chart.arcs[arc].label != NONE:
            value = from_score(chart.arcs[arc].log_weight if weighted else 0, one)
            value, local = times(scale, value), chart.local(chart.arcs[arc].label)
            put(chart, cell, local, value)
            follow_links(chart, cell, local, value, empties, one, weighted, 0, 0)
    return 0


cdef inline int join_spans(
    SpanChart chart, Cell cell, Value* values, Value one, bint weighted
) except -1 nogil:
    """Apply every binary join whose premises are both non-empty."""
    cdef int count = find_joins(chart, cell), found = 0, i, local, number = cell.number
    if not count:
        return 0
    locate_joins(chart, cell, count)
    cdef Value* totals = sum_joins(chart, cell, count, values, one)
    count = list_productions(chart, cell, count)
    cdef Value* sums = <Value*>cell.sums.bytes.data()
    cdef Pending* pending = cell.pending.data()
    cdef Production* productions = chart.productions.data()
    cdef int* seen_in = cell.seen_in.data()
    cdef int* touched = cell.touched.data()
    cdef Value* weights = production_weights(chart, cell, count, one, weighted)
    for i in range(count):
        local = touched[found] = productions[pending[i].production].label
        add(&sums[local], times(totals[pending[i].join], weights[pending[i].production]))
        found += seen_in[local] != number
        seen_in[local] = number
    return keep_viable(chart, cell, found, one)


cdef inline int keep_viable(SpanChart chart, Cell cell, int count, Value one) except -1 nogil:
    """Of the labels that the joins have touched, drop those that are ruled out here."""
    cdef int kept = 0, dropped = 0, linked = 0, i, local, viable
    cdef int* touched = cell.touched.data()
    cdef Local* labels = chart.locals.data()
    cell.present.resize(count)
    cdef int* present = cell.present.data()
    cdef bint is_scored = chart.span_scores is not None
    for i in range(count):
        local = present[kept] = touched[dropped] = touched[i]
        viable = cell.allows(&labels[local].facts)
        if is_scored:
            viable &= cell.is_open[labels[local].score_row]
        kept, dropped = kept + viable, dropped + 1 - viable
    for i in range(dropped):
        cell.seen_in[touched[i]] = NONE
        (<Value*>cell.sums.bytes.data())[touched[i]] = zero_like(one)
    for i in range(kept):
        touched[linked] = labels[present[i]].place
        linked += touched[linked] != NONE
    for i in range(linked):
        cell.await_links(touched[i])
    cell.present.resize(kept)
    return 0


cdef inline int add_if_allowed(SpanChart chart, Cell cell, int local, Value value) except -1 nogil:
    """Add to an item of this cell, unless it is ruled out here."""
    if cell.holds(local):
        add(<Value*>cell.sums.bytes.data() + local, value)
    elif cell.allows(&chart.locals[local].facts) & cell.is_open[chart.locals[local].score_row]:
        put(chart, cell, local, value)
    return 0


cdef inline int put(SpanChart chart, Cell cell, int local, Value value) except -1 nogil:
    if <size_t>local >= cell.capacity:
        make_room(chart, cell, value)
    cell.seen_in[local] = cell.number
    cell.present.push_back(local)
    add(<Value*>cell.sums.bytes.data() + local, value)
    if chart.locals[local].place != NONE:
        cell.await_links(chart.locals[local].place)
    return 0


cdef inline int follow_links(
    SpanChart chart, Cell cell, int local, Value value, Value* empties, Value one, bint weighted,
    int begin, int end,
) except -1 nogil:
    """Propagate an item's final value along its links, except to the places `begin` to `end`."""
    cdef int i
    cdef Production* link
    cdef Value given
    ready_links(chart, cell, local, one, weighted)
    for i in range(chart.locals[local].first_link, chart.locals[local].last_link):
        link = &chart.productions[i]
        if begin == end or not begin <= chart.locals[link.label].place < end:
            given = times(with_sibling(link, value, empties), weight_here(chart, cell, i, one))
            add_if_allowed(chart, cell, link.label, given)
    return 0


cdef inline int close_cell(
    SpanChart chart, Cell cell, Value* empties, Value one, bint weighted
) except -1 nogil:
    """Follow the links of all items in the cell, in topological order."""
    cdef int* order = chart.spans.order.order.data()
    cdef int* cycle_at = chart.spans.cycle_at.data()
    cdef uint64_t* unlinked = cell.unlinked.data()
    cdef int word, place, local
    cdef Value value
    while not cell.unlinked_words.empty():
        word = cell.unlinked_words.top()
        while unlinked[word]:
            place = 64 * word + highest_bit(unlinked[word])
            if cycle_at[place] != NONE:
                close_cycle(chart, cell, cycle_at[place], empties, one, weighted)
                continue
            local = chart.local_of.get(order[place])
            value = normal((<Value*>cell.sums.bytes.data())[local])
            follow_links(chart, cell, local, value, empties, one, weighted, 0, 0)
            unlinked[word] &= ~bit(place)
        cell.unlinked_words.pop()
    return 0


cdef int close_cycle(
    SpanChart chart, Cell cell, int component, Value* empties, Value one, bint weighted
) except -1 nogil:
    cdef int begin = chart.spans.order.begin(component), end = chart.spans.order.ends[component]
    cdef int place, local
    cdef Value value
    solve_cycle(chart, cell, component, empties, one, weighted)
    for place in range(begin, end):
        local = member(chart, place)
        if cell.holds(local):
            value = normal((<Value*>cell.sums.bytes.data())[local])
            follow_links(chart, cell, local, value, empties, one, weighted, begin, end)
        cell.unlinked[place >> 6] &= ~bit(place)
    return 0


cdef inline int store_cell(SpanChart chart, Cell cell, Values stored, Value one) except -1 nogil:
    cdef int start = cell.start, end = cell.end, count = cell.present.size(), found = 0, i, local
    cdef int* present = cell.present.data()
    if not count:
        return 0
    if not chart.is_complete:
        add_items(chart, cell)
    cdef Value* values = padded(stored, chart.value_count, one)
    cdef Value* sums = <Value*>cell.sums.bytes.data()
    cdef int* row_at = chart.row_at[start].data()
    cdef Row* rows = chart.rows.data()
    cdef Local* labels = chart.locals.data()
    cdef int* seconds = cell.seconds.data()
    if Value is Plain:
        cell.largest = largest_of(sums, present, count)
    for i in range(count):
        local = present[i]
        values[rows[row_at[local]].offset + end] = normal(sums[local])
    for i in range(count):
        local = seconds[found] = present[i]
        found += labels[local].is_second
        sums[local] = zero_like(one)
    add_columns(chart, cell, seconds, found, values, one)
    cell.present.clear()
    return 0


cdef double largest_of(Plain* values, int* places, int count) noexcept nogil:
    cdef double largest = 0
    cdef int i
    for i in range(count):
        largest = max(largest, values[places[i]].value)
    return largest


cdef inline int add_items(SpanChart chart, Cell cell) except -1 nogil:
    cdef int count = cell.present.size(), missing = 0, i
    cdef int64_t stride = chart.mask_words
    cdef uint64_t end = bit(cell.end)
    chart.item_count += count
    chart.row_at[cell.start].resize(chart.locals.size(), NONE)
    cdef int* row_at = chart.row_at[cell.start].data()
    cdef int* present = cell.present.data()
    cdef int* touched = cell.touched.data()
    for i in range(count):
        touched[missing] = present[i]
        missing += row_at[present[i]] == NONE
    for i in range(missing):
        chart.add_row(touched[i], cell.start)
    cdef uint64_t* masks = chart.masks.data() + (cell.end >> 6)
    for i in range(count):
        masks[row_at[present[i]] * stride] |= end
    return 0

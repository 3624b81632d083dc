# Filling a span chart in the manner of CKY: ends from left to right, and for each end, starts
# from right to left. The items that share the current end form a *column* for each label. ANDing
# a row's mask with a column's gives a join's split points at once.
#
# The pass for log weights comes first and makes the rows. Later passes only fill in values.

@cython.final
cdef class Cell:
    """The working space of one pass. Arrays of `Value` are kept as bytes."""

    cdef int start, end, number
    cdef size_t capacity  # in local labels
    cdef vector[int] seen_in  # by local label: the last cell that held it
    cdef vector[int] present
    cdef vector[int] joins  # those of the waiting joins that apply here
    cdef vector[char] sums  # by local label
    cdef vector[uint64_t] starts  # by local label: the mask of its column
    cdef vector[int64_t] column_at  # by local label: offset into `columns`, or NONE
    cdef vector[char] columns
    cdef vector[int] in_column
    cdef vector[char] entering  # the values with which a cycle is entered
    cdef vector[uint64_t] unlinked  # places in the order of links that wait to be followed
    cdef priority_queue[int] unlinked_words

    cdef int make_room(self, SpanChart chart, size_t value_size) except -1 nogil:
        self.capacity = 2 * chart.locals.size() + 256
        self.seen_in.resize(self.capacity, NONE)
        self.sums.resize(self.capacity * value_size)
        self.starts.resize(self.capacity * chart.mask_words, 0)
        self.column_at.resize(self.capacity, NONE)
        return 0


cdef Cell new_cell(SpanChart chart):
    cdef Cell cell = Cell()
    cell.unlinked.assign(chart.spans.order.order.size() // 64 + 1, 0)
    return cell


cdef int fill_spans(
    SpanChart chart, Cell cell, Value* values, Value* empties, Value one, bint weighted
) except -1 nogil:
    cdef int start, end, word, i
    cdef int64_t work = 0
    for end in range(1, chart.length + 1):
        for start in range(end - 1, -1, -1):
            cell.start, cell.end, cell.number = start, end, cell.number + 1
            if Value is double:
                values = chart.best.data()
            if chart.locals.size() >= cell.capacity:
                cell.make_room(chart, sizeof(Value))
            if start < end - 1:
                join_spans(chart, cell, values, one, weighted)
            elif chart.words[start] != NONE:
                word = chart.words[start]
                put(chart, cell, chart.local(word), one)
                follow_links(chart, cell, word, one, empties, weighted, 0, 0)
            close_cell(chart, cell, empties, one, weighted)
            work += chart.waiting[start].size() * (1 + (end - start) // 8)
            spend(&work, 5 + cell.present.size())
            store_cell(chart, cell, values)
        for i in range(cell.in_column.size()):
            cell.column_at[cell.in_column[i]] = NONE
            for word in range(chart.mask_words):
                cell.starts[cell.in_column[i] * chart.mask_words + word] = 0
        cell.in_column.clear()
        cell.columns.clear()
    return 0


cdef inline int find_joins(SpanChart chart, Cell cell) except -1 nogil:
    """List the waiting joins that have a split point, without a branch that could go wrong."""
    cdef Waiting* joins = chart.waiting[cell.start].data()
    cdef int count = chart.waiting[cell.start].size(), found = 0, i, word
    cdef int64_t stride = chart.mask_words
    cdef uint64_t* ends = chart.masks.data()
    cdef uint64_t* starts = cell.starts.data()
    cdef uint64_t splits
    if <size_t>count > cell.joins.size():
        cell.joins.resize(count)
    cdef int* listed = cell.joins.data()
    cdef int low = cell.start >> 6, high = cell.end >> 6
    for i in range(count):
        if stride == 1:
            splits = ends[joins[i].row] & starts[joins[i].second]
        else:
            splits = 0
            for word in range(low, high + 1):
                splits |= (
                    ends[joins[i].row * stride + word] & starts[joins[i].second * stride + word]
                )
        listed[found] = i
        found += splits != 0
    return found


cdef inline int join_spans(
    SpanChart chart, Cell cell, Value* values, Value one, bint weighted
) except -1 nogil:
    """Use every binary join whose premises both hold words."""
    cdef int64_t stride = chart.mask_words
    cdef int low = cell.start >> 6, high = cell.end >> 6, i, word, k, output, label
    cdef uint64_t* ends = chart.masks.data()
    cdef uint64_t splits
    cdef Waiting join
    cdef Value total
    cdef Value* left
    cdef Value* right
    for i in range(find_joins(chart, cell)):
        join = chart.waiting[cell.start][cell.joins[i]]
        total = zero_like(one)
        for word in range(low, high + 1):
            splits = ends[join.row * stride + word] & cell.starts[join.second * stride + word]
            left = values + chart.rows[join.row] + 64 * word
            right = <Value*>cell.columns.data() + cell.column_at[join.second] + 64 * word
            if Value is double:
                if not ~splits:
                    add(&total, best_sum_of_64(left, right))
                    continue
            while splits:
                k = lowest_bit(splits)
                splits &= splits - 1
                add(&total, times(left[k], right[k]))
        for output in range(join.begin, join.end):
            label = chart.rules.outputs[output].label
            offer(chart, cell, label, weigh(chart.rules, output, total, weighted))
    return 0


cdef inline int offer(SpanChart chart, Cell cell, int label, Value value) except -1 nogil:
    """Add to an item of this cell, unless the facts rule it out."""
    cdef int local = chart.local(label)
    if <size_t>local < cell.capacity and cell.seen_in[local] == cell.number:
        add(<Value*>cell.sums.data() + local, value)
        return 0
    cdef Outside* facts = &chart.locals[local].facts
    if (
        facts.after & chart.leaving[cell.end]
        and facts.before & chart.arriving[cell.start]
        and facts.lead <= cell.start
        and facts.trail <= chart.length - cell.end
    ):
        put(chart, cell, local, value)
    return 0


cdef inline int put(SpanChart chart, Cell cell, int local, Value value) except -1 nogil:
    cdef int place = chart.locals[local].place
    if <size_t>local >= cell.capacity:
        cell.make_room(chart, sizeof(Value))
    cell.seen_in[local] = cell.number
    cell.present.push_back(local)
    (<Value*>cell.sums.data())[local] = zero_like(value)
    add(<Value*>cell.sums.data() + local, value)
    if place != NONE:
        if not cell.unlinked[place >> 6]:
            cell.unlinked_words.push(place >> 6)
        cell.unlinked[place >> 6] |= bit(place)
    return 0


cdef inline int follow_links(
    SpanChart chart, Cell cell, int label, Value value, Value* empties, bint weighted,
    int begin, int end,
) except -1 nogil:
    """Pass an item's final value on, but not to the places from `begin` to `end`."""
    cdef int i
    cdef Link* link
    for i in range(chart.spans.links_from.start[label], chart.spans.links_from.start[label + 1]):
        link = chart.spans.link(i)
        if begin == end or not begin <= chart.spans.order.place[link.target] < end:
            offer(chart, cell, link.target, follow(chart.rules, link, value, empties, weighted))
    return 0


cdef inline int close_cell(
    SpanChart chart, Cell cell, Value* empties, Value one, bint weighted
) except -1 nogil:
    """Follow the links of all items in the cell, each after all that lead to it."""
    cdef int word, place, component, begin, end, label
    cdef Value* value
    while not cell.unlinked_words.empty():
        word = cell.unlinked_words.top()
        if not cell.unlinked[word]:
            cell.unlinked_words.pop()
            continue
        place = 64 * word + highest_bit(cell.unlinked[word])
        component = chart.spans.component_at[place]
        begin, end = chart.spans.order.begin(component), chart.spans.order.ends[component]
        if chart.spans.order.cyclic[component]:
            solve_cycle(chart, cell, component, empties, one, weighted)
        for place in range(begin, end):
            label = chart.spans.order.order[place]
            value = <Value*>cell.sums.data() + chart.local(label)
            follow_links(chart, cell, label, normal(value[0]), empties, weighted, begin, end)
            cell.unlinked[place >> 6] &= ~bit(place)
    return 0


cdef int solve_cycle(
    SpanChart chart, Cell cell, int component, Value* empties, Value one, bint weighted
) except -1 nogil:
    cdef int begin = chart.spans.order.begin(component), end = chart.spans.order.ends[component]
    cdef int* members = chart.spans.order.order.data() + begin
    cdef int size = end - begin, i, j, local, rounds = 0
    cdef bint changed = True
    cdef Link* link
    cdef int* links_from = chart.spans.links_from.start.data()
    cdef Scaled* paths = chart.spans.closures.data() + chart.spans.closure_at[component]
    cell.entering.resize(size * sizeof(Value))
    cdef Value* entering = <Value*>cell.entering.data()
    # The members of a cycle build each other, so if one is here then all are.
    for i in range(size):
        local = chart.local(members[i])
        if <size_t>local >= cell.capacity or cell.seen_in[local] != cell.number:
            put(chart, cell, local, zero_like(one))
        entering[i] = normal((<Value*>cell.sums.data())[local])
    cdef Value* sums = <Value*>cell.sums.data()
    if Value is double:
        while changed:
            changed, rounds = False, rounds + 1
            for i in range(size):
                for j in range(links_from[members[i]], links_from[members[i] + 1]):
                    link = chart.spans.link(j)
                    if begin <= chart.spans.order.place[link.target] < end:
                        changed |= relax(
                            &sums[chart.local(link.target)],
                            follow(chart.rules, link, sums[chart.local(members[i])], empties, True),
                            rounds > size,
                        )
    elif Value is Scaled:
        for j in range(size):
            local = chart.local(members[j])
            if not weighted:
                sums[local] = scaled(1, INFINITE_SCALE)
                continue
            for i in range(size):
                add(&sums[local], times(entering[i], paths[i * size + j]))
    return 0


cdef inline int store_cell(SpanChart chart, Cell cell, Value* values) except -1 nogil:
    cdef int start = cell.start, end = cell.end, local, row
    cdef size_t i
    cdef Value value
    if Value is double:
        chart.item_count += cell.present.size()
        chart.row_at[start].resize(chart.locals.size(), NONE)
    for i in range(cell.present.size()):
        local = cell.present[i]
        value = normal((<Value*>cell.sums.data())[local])
        row = chart.row_at[start][local]
        if Value is double:
            if row == NONE:
                row = chart.add_row(local, start)
                values = chart.best.data()
            chart.masks[<int64_t>row * chart.mask_words + (end >> 6)] |= bit(end)
        values[chart.rows[row] + end] = value
        if cell.column_at[local] == NONE:
            cell.column_at[local] = cell.columns.size() // sizeof(Value)
            cell.columns.resize(cell.columns.size() + (start + 1) * sizeof(Value))
            cell.in_column.push_back(local)
        (<Value*>cell.columns.data())[cell.column_at[local] + start] = value
        cell.starts[local * chart.mask_words + (start >> 6)] |= bit(start)
    cell.present.clear()
    return 0

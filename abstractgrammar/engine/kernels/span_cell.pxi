# One cell of a span chart, and the steps that the inside and outside passes share.
#
# For each label that can be a second premise, the items that share the current end form a *column*,
# with a bit mask of their starts. The AND of a row's mask and a column's gives all split points of
# a join at once.
#
# Branches on whether a join applies, or an item is new, would often be mispredicted. So each step
# is a separate branch-free loop, which always writes the next entry of its output, but advances
# only if that entry is wanted.

cdef extern from "splits.h" nogil:
    cdef struct Splits:
        int64_t left, right
        int count, waiting
    void best_sums "FASTEST(best_sums)" (Splits*, int, double*, double*, double*)
    void sum_products "FASTEST(sum_products)" (Splits*, int, double*, double*, double*)
    void share_out "FASTEST(share_out)" (Splits*, int, double*, double*, double*, double*, double*)

cdef struct Pending:
    int production
    int join  # in `Cell.located`

cdef struct CycleLink:  # a link from one member of a cycle to another
    int source, target, production

cdef enum:
    NARROW = 32  # up to this width, a fixed loop over all positions beats one of varying length
    UNROLLED = 4  # productions that `list_productions` writes without a branch


@cython.final
cdef class Cell:
    """The working space of one pass."""

    cdef int start, end, number, trail
    cdef uint64_t before, after  # the words beside it
    cdef vector[int] present, touched, seconds
    cdef double largest  # the largest plain value in the last non-empty cell

    cdef size_t capacity  # of the next four arrays, which are indexed by local label
    cdef vector[int] seen_in  # the last cell that held it
    cdef Values sums  # zero unless it is present
    cdef vector[uint64_t] starts  # the mask of its column
    cdef vector[int64_t] column_at  # offset into `columns`, or NONE
    cdef Values columns
    cdef vector[int] in_column

    cdef vector[int] joins  # those of the waiting joins that apply here
    cdef vector[Splits] located  # the same, with those of a single split point first
    cdef int singles
    cdef Values totals  # for each of those
    cdef vector[Pending] pending
    cdef Values weights  # by production
    cdef size_t weighed  # how many of those are known

    cdef vector[char] is_open  # by `Local.score_row`, as is `factors`: whether it is allowed here
    cdef Values factors
    cdef Values scored_weights  # by production

    cdef vector[Scaled] paths  # the closure of a cycle that has span scores here
    cdef vector[CycleLink] cycle_links  # of the current cycle
    cdef vector[char] entering  # the values with which a cycle is entered
    cdef vector[uint64_t] unlinked  # a bit set of the places whose links are still to be followed
    cdef priority_queue[int] unlinked_words

    def __init__(self, SpanChart chart):
        self.sums, self.columns, self.totals = Values(), Values(), Values()
        self.weights, self.factors, self.scored_weights = Values(), Values(), Values()
        self.is_open.assign(1 if chart.span_scores is None else 1 + len(chart.span_scores.table), 1)
        self.unlinked.assign(chart.spans.order.order.size() // 64 + 1, 0)

    cdef inline int allows(self, Outside* facts) noexcept nogil:
        return (
            meet(facts.before, self.before)
            & meet(facts.after, self.after)
            & (facts.lead <= self.start)
            & (facts.trail <= self.trail)
        )

    cdef inline bint holds(self, int local) noexcept nogil:
        return self.seen_in[local] == self.number

    cdef inline int await_links(self, int place) except -1 nogil:
        if not self.unlinked[place >> 6]:
            self.unlinked_words.push(place >> 6)
        self.unlinked[place >> 6] |= bit(place)
        return 0


cdef inline int enter_cell(
    SpanChart chart, Cell cell, int start, int end, Value one
) except -1 nogil:
    cell.start, cell.end, cell.trail, cell.number = start, end, chart.length - end, cell.number + 1
    cell.before, cell.after = chart.arriving[start], chart.leaving[end]
    return make_room(chart, cell, one) if chart.locals.size() >= cell.capacity else 0


cdef inline int score_cell(SpanChart chart, Cell cell, Value one, bint weighted) except -1 nogil:
    """Look up the span scores of the cell that has been entered."""
    cdef size_t row
    cdef double score
    if chart.span_scores is None:
        return 0
    cdef Value* factors = padded(cell.factors, cell.is_open.size(), one)
    factors[0] = one
    cdef double* plain
    cdef char* is_open = cell.is_open.data()
    cdef size_t rows = cell.is_open.size()
    if Value is Plain:
        if weighted and not chart.span_scores.plain.empty():
            plain = chart.span_scores.plain_at(cell.start, cell.end)
            for row in range(1, rows):
                factors[row].value, is_open[row] = plain[row - 1], plain[row - 1] != 0
            return 0
    for row in range(1, rows):
        score = chart.span_scores.table[row - 1, cell.start, cell.end]
        is_open[row] = score != -INFINITY
        factors[row] = from_score(score, one) if weighted else one
    return 0


cdef inline Value weight_here(SpanChart chart, Cell cell, int production, Value one) noexcept nogil:
    """The weight of a production, with the score that its result has in this cell."""
    cdef Value weight = (<Value*>cell.weights.bytes.data())[production]
    if chart.span_scores is None:
        return weight
    return normal(
        times(weight, (<Value*>cell.factors.bytes.data())[chart.productions[production].score_row])
    )


cdef inline int ready_links(
    SpanChart chart, Cell cell, int local, Value one, bint weighted
) except -1 nogil:
    """Make sure that a label's links are in the chart, and their weights in the cell."""
    if chart.locals[local].first_link == NONE:
        chart.add_links(local)
        if chart.locals.size() >= cell.capacity:
            make_room(chart, cell, one)
    if cell.weighed < chart.productions.size():
        weigh_productions(chart, cell, one, weighted)
    return 0


cdef int weigh_productions(SpanChart chart, Cell cell, Value one, bint weighted) except -1 nogil:
    cdef Value* weights = padded(cell.weights, chart.productions.size(), one)
    cdef size_t i
    for i in range(cell.weighed, chart.productions.size()):
        weights[i] = weigh(chart.rules, chart.productions[i].output, one, weighted)
    cell.weighed = chart.productions.size()
    return 0


cdef int make_room(SpanChart chart, Cell cell, Value one) except -1 nogil:
    cell.capacity = 2 * chart.locals.size() + 256
    cell.seen_in.resize(cell.capacity, NONE)
    cell.touched.resize(cell.capacity + 1)
    cell.seconds.resize(cell.capacity + 1)
    padded(cell.sums, cell.capacity, one)
    cell.starts.resize(cell.capacity * chart.mask_words, 0)
    cell.column_at.resize(cell.capacity, NONE)
    return 0


cdef inline int add_columns(
    SpanChart chart, Cell cell, int* labels, int count, Value* values, Value one
) except -1 nogil:
    """Copy this cell's items of some local labels to their columns, creating those as needed."""
    cdef int64_t stride = chart.mask_words, height = cell.end + 3
    cdef int64_t* column_at = cell.column_at.data()
    cdef uint64_t* starts = cell.starts.data() + (cell.start >> 6)
    cdef uint64_t start = bit(cell.start)
    cdef int* touched = cell.touched.data()
    cdef int missing = 0, i
    for i in range(count):
        starts[labels[i] * stride] |= start
        touched[missing] = labels[i]
        missing += column_at[labels[i]] == NONE
    for i in range(missing):
        column_at[touched[i]] = cell.in_column.size() * height
        cell.in_column.push_back(touched[i])
    cdef Value* columns = padded(cell.columns, cell.in_column.size() * height, one) + cell.start
    cdef int* row_at = chart.row_at[cell.start].data()
    for i in range(count):
        columns[column_at[labels[i]]] = values[chart.rows[row_at[labels[i]]].offset + cell.end]
    return 0


cdef void clear_columns(SpanChart chart, Cell cell) noexcept nogil:
    cdef int local, word
    for local in cell.in_column:
        cell.column_at[local] = NONE
        for word in range(chart.mask_words):
            cell.starts[<int64_t>local * chart.mask_words + word] = 0
    cell.in_column.clear()
    cell.columns.bytes.clear()


cdef inline uint64_t splits_of(SpanChart chart, Cell cell, Waiting* join, int word) noexcept nogil:
    """One 64-bit word of the mask of a join's split points."""
    cdef int64_t stride = chart.mask_words
    return chart.masks[join.row * stride + word] & cell.starts[join.second * stride + word]


cdef inline int find_joins(SpanChart chart, Cell cell) except -1 nogil:
    """List the waiting joins that have a split point, and may be of use here."""
    cdef Waiting* joins = chart.waiting[cell.start].data()
    cdef int count = chart.waiting[cell.start].size(), found = 0, i, word
    cdef uint64_t* ends = chart.masks.data()
    cdef uint64_t* starts = cell.starts.data()
    cdef uint64_t splits, after = cell.after
    if <size_t>count > cell.joins.size():
        cell.joins.resize(2 * count)
        cell.located.resize(2 * count)
    cdef int* listed = cell.joins.data()
    if chart.mask_words == 1:
        for i in range(count):
            listed[found] = i
            found += meet(ends[joins[i].row], starts[joins[i].second]) & meet(joins[i].after, after)
        return found
    for i in range(count):
        splits = 0
        for word in range(cell.start >> 6, (cell.end >> 6) + 1):
            splits |= splits_of(chart, cell, &joins[i], word)
        listed[found] = i
        found += (splits != 0) & meet(joins[i].after, after)
    return found


cdef inline void locate_joins(SpanChart chart, Cell cell, int count) noexcept nogil:
    """Find where the values of the listed joins' premises lie."""
    cdef Waiting* joins = chart.waiting[cell.start].data()
    cdef Splits* located = cell.located.data()
    cdef Row* rows = chart.rows.data()
    cdef int64_t* column_at = cell.column_at.data()
    cdef int* listed = cell.joins.data()
    cdef int singles = 0, others = count - 1, i, first, last, several, low, high
    cdef int start = cell.start, end = cell.end
    cdef bint is_narrow = chart.mask_words == 1 and end - start <= NARROW
    cdef uint64_t* ends = chart.masks.data()
    cdef uint64_t* starts = cell.starts.data()
    cdef Waiting* join
    cdef uint64_t splits
    for i in range(count):
        join = &joins[listed[i]]
        if is_narrow:
            splits = ends[join.row] & starts[join.second]
            several = splits & (splits - 1) != 0
            first, last = lowest_bit(splits | <uint64_t>several << (start + 1)), end - 1
        else:
            low, high = start >> 6, end >> 6
            while not splits_of(chart, cell, join, low):
                low += 1
            while not splits_of(chart, cell, join, high):
                high -= 1
            first = 64 * low + lowest_bit(splits_of(chart, cell, join, low))
            last = 64 * high + highest_bit(splits_of(chart, cell, join, high))
            several = first != last
        located[singles + several * (others - singles)] = Splits(
            rows[join.row].offset + first, column_at[join.second] + first,
            last - first + 1, listed[i],
        )
        singles, others = singles + 1 - several, others - several
    cell.singles = singles


cdef inline Value* sum_joins(
    SpanChart chart, Cell cell, int count, Value* values, Value one
) except NULL nogil:
    """For each located join, the sum over its split points of the product of its premises."""
    cdef Value* totals = padded(cell.totals, count, one)
    cdef Value* columns = <Value*>cell.columns.bytes.data()
    cdef Splits* located = cell.located.data()
    cdef int singles = cell.singles, i, word
    cdef int64_t k
    cdef uint64_t splits
    cdef Waiting* join
    cdef Value total
    for i in range(singles):
        totals[i] = times(values[located[i].left], columns[located[i].right])
    if Value is double:
        best_sums(located + singles, count - singles, values, columns, totals + singles)
    elif Value is Plain:
        sum_products(
            located + singles, count - singles,
            <double*>values, <double*>columns, <double*>totals + singles,
        )
    else:
        for i in range(singles, count):
            join, total = &chart.waiting[cell.start][located[i].waiting], zero_like(one)
            for word in range(cell.start >> 6, (cell.end >> 6) + 1):
                splits = splits_of(chart, cell, join, word)
                while splits:
                    k = 64 * word + lowest_bit(splits)
                    splits &= splits - 1
                    add(&total, times(
                        values[chart.rows[join.row].offset + k],
                        columns[cell.column_at[join.second] + k],
                    ))
            totals[i] = total
    return totals


cdef inline Value* production_weights(
    SpanChart chart, Cell cell, int pending, Value one, bint weighted
) except NULL nogil:
    """The weights by production. Those of the `pending` ones include their scores in this cell."""
    weigh_productions(chart, cell, one, weighted)
    if chart.span_scores is None:
        return <Value*>cell.weights.bytes.data()
    cdef Value* scored = padded(cell.scored_weights, chart.productions.size(), one)
    cdef int i
    for i in range(pending):
        scored[cell.pending[i].production] = weight_here(
            chart, cell, cell.pending[i].production, one
        )
    return scored


cdef inline int list_productions(SpanChart chart, Cell cell, int count) except -1 nogil:
    """List the outputs of the located joins."""
    cdef Waiting* joins = chart.waiting[cell.start].data()
    cdef Splits* located = cell.located.data()
    cdef int found = 0, i, k, begin, size
    # A start has one row for each label, so no production is listed twice.
    if cell.pending.size() < chart.productions.size() + UNROLLED:
        cell.pending.resize(2 * chart.productions.size() + UNROLLED)
    cdef Pending* pending = cell.pending.data()
    for i in range(count):
        begin = joins[located[i].waiting].begin
        size = joins[located[i].waiting].end - begin
        for k in range(UNROLLED):
            pending[found + k] = Pending(begin + k, i)
        for k in range(UNROLLED, size):
            pending[found + k] = Pending(begin + k, i)
        found += size
    return found

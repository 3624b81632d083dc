# Scores of a stored chart: only of the items below the one asked for, component by component.

cdef inline Value edge_value(
    StoredChart chart, Hyperedge edge, Value* values, Value factor, bint weighted
) noexcept nogil:
    """`factor` is the span score of the item that is built, as a number of this kind."""
    if edge.output < 0:
        if Value is double:
            return chart.arcs[-1 - edge.output].log_weight
        elif Value is Scaled:
            return from_log(chart.arcs[-1 - edge.output].log_weight) if weighted else factor
        else:
            return factor
    cdef Value own = weigh(chart.rules, edge.output, factor, weighted)
    if edge.left == ABSENT:
        return own
    if chart.span_scores is not None:
        own = normal(own)
    if edge.right == ABSENT:
        return times(values[edge.left], own)
    return times(times(values[edge.left], values[edge.right]), own)


cdef inline Value item_value(
    StoredChart chart, int item, Value* values, Value one, bint weighted, int64_t* work
) noexcept nogil:
    cdef Value total = values[item], factor = from_score(chart.score(item) * weighted, one)
    cdef int at
    for at in range(chart.first_edge[item], chart.first_edge[item + 1]):
        add(&total, edge_value(chart, chart.hyperedges[at], values, factor, weighted))
        work[0] += 4
    return normal(total)


cdef int evaluate(
    StoredChart chart, int first, int last, Value* values, Value one, bint weighted
) except -1 nogil:
    """Add the stored hyperedges to the values of the components from `first` up to `last`."""
    cdef int component, begin, end, i
    cdef int64_t work = 0
    for component in range(first, last):
        spend(&work, 1)
        begin, end = chart.order.begin(component), chart.order.ends[component]
        if end + 2 < <int>chart.order.order.size():
            chart.fetch_hyperedges(chart.order.order[end + 2])
        if not chart.order.cyclic[component]:
            i = chart.order.order[begin]
            values[i] = item_value(chart, i, values, one, weighted, &work)
            continue
        # A residue is asked for only where the count is finite, so no cycle lies below.
        if Value is double:
            find_best_in_cycle(chart, chart.order, begin, end, values)
        elif Value is Scaled:
            if weighted:
                sum_cycle(chart, chart.order, begin, end, values)
            else:
                for i in range(begin, end):
                    values[chart.order.order[i]] = scaled(1, INFINITE_SCALE)
    return 0


cdef int find_best_in_cycle(
    StoredChart chart, Components order, int begin, int end, double* values
) except -1 nogil:
    cdef int rounds = 0, i, item
    cdef bint changed = True
    cdef int64_t work = 0
    while changed:
        changed, rounds = False, rounds + 1
        for i in range(end - 1, begin - 1, -1):
            spend(&work, 1)
            item = order.order[i]
            changed |= relax(
                &values[item],
                item_value(chart, item, values, <double>0, True, &work),
                rounds > end - begin,
            )
    return 0


cdef int sum_cycle(
    StoredChart chart, Components order, int begin, int end, Scaled* values
) except -1 with gil:
    """Hand a cycle to the solver in Python, with its constant terms summed here."""
    cdef int i, at, item, tail
    cdef Hyperedge edge
    cdef Scaled constant, coefficient, factor
    cdef vector[Scaled] given
    for i in range(begin, end):
        given.push_back(values[order.order[i]])
        values[order.order[i]] = scaled(1, 0)
    equations = []
    for i in range(begin, end):
        terms, constant, item = [], given[i - begin], order.order[i]
        factor = from_log(chart.score(item))
        for at in range(chart.first_edge[item], chart.first_edge[item + 1]):
            edge = chart.hyperedges[at]
            coefficient = normal(edge_value(chart, edge, values, factor, True))
            unknowns = ()
            for tail in edge.left, edge.right:
                if tail != ABSENT and order.place[tail] >= begin:
                    unknowns += (order.place[tail] - begin,)
            if unknowns:
                terms.append((to_log(coefficient), unknowns))
            else:
                add(&constant, coefficient)
        terms.append((to_log(normal(constant)), ()))
        equations.append(terms)
    for i, log_total in enumerate(summed_values(equations)):
        values[order.order[begin + i]] = from_log(log_total)
    return 0


cdef Value score_of(
    StoredChart chart, int item, Value* values, int* done, Value one, bint weighted
) except *:
    """Score all that `item` or an earlier one has reached, but for the first `done` components."""
    cdef int place
    chart.reach(item)
    if done[0] < <int>chart.order.ends.size():
        with nogil:
            for place in range(chart.order.begin(done[0]), chart.order.order.size()):
                values[chart.order.order[place]] = zero_like(one)
            evaluate(chart, done[0], chart.order.ends.size(), values, one, weighted)
        done[0] = chart.order.ends.size()
    return values[item]


cdef vector[Residue] residues_of(StoredChart chart, int item, uint32_t modulus) except *:
    """Count modulo `modulus`, for `item` and all that has been reached before."""
    cdef vector[Residue] residues = vector[Residue](chart.items.size())
    cdef int done = 0
    score_of(chart, item, residues.data(), &done, Residue(1, modulus), False)
    return residues

# Solves the cycles of links (unary cycles) within one cell.
#
# Their closure is the same in every cell, and is precomputed in span_rules.pxi. It is recomputed
# only where a member has a span score, which changes the sums and may forbid that member.

cdef inline int member(SpanChart chart, int place) noexcept nogil:
    """The local label at a place in the order of links, on a cycle that has been entered."""
    return chart.local_of.get(chart.spans.order.order[place])


cdef inline bint stays(SpanChart chart, int link, int begin, int end) noexcept nogil:
    """Whether a link leads to one of the places from `begin` to `end`."""
    return begin <= chart.locals[chart.productions[link].label].place < end


cdef int list_cycle_links(SpanChart chart, Cell cell, int begin, int end) except -1 nogil:
    cdef int place, local, link
    cell.cycle_links.clear()
    for place in range(begin, end):
        local = member(chart, place)
        for link in range(chart.locals[local].first_link, chart.locals[local].last_link):
            if stays(chart, link, begin, end):
                cell.cycle_links.push_back(CycleLink(local, chart.productions[link].label, link))
    return 0


cdef bint is_scored_cycle(SpanChart chart, Cell cell, int begin, int end) noexcept nogil:
    cdef int place
    for place in range(begin, begin if chart.span_scores is None else end):
        if chart.score(chart.spans.order.order[place], cell.start, cell.end):
            return True
    return False


cdef Scaled* cycle_paths(
    SpanChart chart, Cell cell, int component, bint weighted
) except NULL nogil:
    """The sums of all paths from member to member in this cell."""
    cdef int begin = chart.spans.order.begin(component), end = chart.spans.order.ends[component]
    cdef int size = end - begin, i, j
    cdef double score
    cdef Scaled factor
    if weighted and not is_scored_cycle(chart, cell, begin, end):
        return chart.spans.paths(component)
    cell.paths.assign(size * size, scaled(0, ZERO_SCALE))
    cdef Scaled* paths = cell.paths.data()
    chart.spans.add_steps(paths, begin, end, weighted)
    for j in range(size):
        score = chart.score(chart.spans.order.order[begin + j], cell.start, cell.end)
        factor = from_log(score if weighted or score == -INFINITY else 0)
        for i in range(size):
            paths[i * size + j] = normal(times(paths[i * size + j], factor))
    sum_paths(paths, size)
    return paths


cdef int enter_cycle(
    SpanChart chart, Cell cell, int begin, int end, Value one, bint weighted
) except -1 nogil:
    """Add the members that those in the cell lead to: all of them, unless some are forbidden."""
    cdef bint is_whole = True, changed = True
    cdef int i, local
    cdef CycleLink step
    for i in range(begin, end):
        local = chart.local(chart.spans.order.order[i])
        ready_links(chart, cell, local, one, weighted)
        is_whole &= cell.is_open[chart.locals[local].score_row]
    list_cycle_links(chart, cell, begin, end)
    for i in range(begin, end if is_whole else begin):
        if not cell.holds(member(chart, i)):
            put(chart, cell, member(chart, i), zero_like(one))
    while changed and not is_whole:
        changed = False
        for step in cell.cycle_links:
            if cell.holds(step.source) and not cell.holds(step.target):
                if cell.is_open[chart.locals[step.target].score_row]:
                    put(chart, cell, step.target, zero_like(one))
                    changed = True
    return 0


cdef int solve_cycle(
    SpanChart chart, Cell cell, int component, Value* empties, Value one, bint weighted
) except -1 nogil:
    cdef int begin = chart.spans.order.begin(component), end = chart.spans.order.ends[component]
    cdef int size = end - begin, i, j, local, rounds = 0
    cdef bint changed = True, is_scored = is_scored_cycle(chart, cell, begin, end)
    cdef CycleLink step
    cdef Scaled* paths
    cdef Value found
    enter_cycle(chart, cell, begin, end, one, weighted)
    cell.entering.resize(2 * size * sizeof(Value))
    cdef Value* entering = <Value*>cell.entering.data()
    cdef Value* sums = <Value*>cell.sums.bytes.data()
    for i in range(size):
        entering[i] = normal(sums[member(chart, begin + i)])
    if Value is double:
        while changed:
            changed, rounds = False, rounds + 1
            for step in cell.cycle_links:
                found = with_sibling(
                    &chart.productions[step.production], sums[step.source], empties
                )
                found += weight_here(chart, cell, step.production, one)
                changed |= relax(&sums[step.target], found, rounds > size)
    elif Value is Residue:  # only used for finite counts, so paths repeat no member
        for rounds in range(size if is_scored else 0):
            for i in range(size):
                local = member(chart, begin + i)
                entering[size + i], sums[local] = sums[local], entering[i]
            for step in cell.cycle_links:
                if cell.holds(step.target):
                    found = entering[size + chart.locals[step.source].place - begin]
                    add(
                        &sums[step.target],
                        with_sibling(&chart.productions[step.production], found, empties),
                    )
    elif weighted or is_scored:
        paths = cycle_paths(chart, cell, component, weighted)
        for j in range(size):
            local = member(chart, begin + j)
            for i in range(size if cell.holds(local) else 0):
                add(&sums[local], times(entering[i], like(one, paths[i * size + j])))
    else:
        for j in range(begin, end):
            sums[member(chart, j)] = like(one, scaled(1, INFINITE_SCALE))
    return 0

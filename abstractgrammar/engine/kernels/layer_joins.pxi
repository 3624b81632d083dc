# Finding the inferences that conclude a layer. Every pass over the layered chart does this anew.
#
# The inferences go to a `Consumer` in small batches. Only the usual kind in the first pass is
# scored on the spot, since that loop is where an ambiguous input takes most of its time.

cdef enum:
    PAIRS_PER_ITEM = 600  # in the limit on items, as for splits in engine/workload.py
    BATCH = 512  # inferences, which are few enough to stay in the fastest cache
    MOST_KEPT = 1 << 19  # inferences, which take 8 MB
    LOOKAHEAD = 4  # tasks, whose views are fetched from memory while an earlier one is done

cdef struct Task:  # a plan, with a layer for each premise
    Plan* plan
    int left_width


cdef class Consumer:
    """What a pass does with inferences. It gets a batch at a time."""

    cdef int take(self, Hyperedge* edges, int count) except -1 nogil:
        return 0


cdef class LayerJoins(LayerPlans):
    cdef bint is_filling  # whether a conclusion that is not in the chart may be added
    cdef int only  # an item, if the inferences of other items need not be found; else NONE
    cdef int64_t work, past_work  # since the last poll, and before it

    cdef vector[Task] tasks  # working space
    cdef vector[pair[int, int]] matches

    cdef Hyperedge batch[BATCH]
    cdef int waiting  # in the batch
    cdef int width  # of the conclusions
    cdef bint looping

    # The first pass sums inside weights in ordinary doubles, until one leaves their range.
    cdef vector[double, LargePages[double]] sums  # by item
    cdef bint is_summing

    # It also keeps the inferences that do not loop, until they are too many. Later passes over a
    # small chart then need not find them again.
    cdef vector[Hyperedge, LargePages[Hyperedge]] kept
    cdef bint has_kept_all

    def __cinit__(self):
        self.only = NONE

    cdef int infer(
        self, vector[Plan]& plans, int label, int width, bint looping, Consumer consumer
    ) except -1 nogil:
        """Find the inferences of some plans that conclude this width and, unless NONE, this label.

        A *looping* inference has a premise of the same width and stratum as its conclusion.
        Either those are found, or all the others.
        """
        cdef size_t i, count = 0
        self.waiting, self.width, self.looping = 0, width, looping
        for i in range(plans.size()):
            if width > plans[i].widest or (label != NONE and plans[i].label != label):
                continue
            if plans[i].output < 0:
                self.read_arc(&plans[i], consumer)
            else:
                count = self.add_tasks(&plans[i], count, looping)
        count = self.keep_promising(count, looping)
        for i in range(min(count, <size_t>LOOKAHEAD)):
            self.fetch(self.tasks[i])
        for i in range(count):
            if i + LOOKAHEAD < count:
                self.fetch(self.tasks[i + LOOKAHEAD])
            self.run_task(self.tasks[i], looping, consumer)
        self.count_work(plans.size() * width)
        return self.hand_over(consumer)

    cdef int read_arc(self, Plan* plan, Consumer consumer) except -1 nogil:
        cdef InputArc arc = self.arcs[-1 - plan.output]
        if arc.target - arc.source != self.width:
            return 0
        cdef uint64_t key = arc.source + arc.target * self.place_value(1)
        cdef Layer* layer = self.layer_for(plan)
        cdef int head = find_slot(self.finder(layer), key)[0]
        if head == NONE:
            head = self.admit(layer, key)
        return self.enqueue(Hyperedge(plan.output, ABSENT, ABSENT, head), consumer)

    cdef inline Layer* layer_for(self, Plan* plan) except NULL nogil:
        """That of the conclusions. A later pass finds all such layers made by the first."""
        cdef int number = self.layer_at(plan.label, self.width)
        if number == NONE:
            number = self.add_layer(plan.label, self.width)
        return &self.layers[number]

    cdef inline int add_tasks(self, Plan* plan, size_t count, bint looping) except -1 nogil:
        """After the first `count` tasks, add one for each way to divide the width.

        The inferences loop just if the first premise's width lies outside `low` to `high`.
        """
        cdef int* lefts = &self.layer_by_width[plan.rows[0]]
        cdef int* rights = &self.layer_by_width[plan.rows[1]]
        cdef int width = self.width, left, low = plan.may_loop[1], high = width - plan.may_loop[0]
        if self.tasks.size() < count + width + 1:
            self.tasks.resize(2 * (count + width + 1))
        cdef Task* out = self.tasks.data() + count
        for left in range(0 if looping else low, (width if looping else high) + 1):
            if not (looping and low <= left <= high):
                out.plan, out.left_width = plan, left
                out += (lefts[left] != NONE) & (rights[width - left] != NONE)
        return out - self.tasks.data()

    cdef inline View* view_for(self, Task task, int side) noexcept nogil:
        cdef int width = self.width - task.left_width if side else task.left_width
        return &self.views[task.plan.views[side] + width]

    cdef inline int keep_promising(self, size_t count, bint looping) except -1 nogil:
        """Keep the tasks whose views may have a run in common. Returns how many there are."""
        cdef Task task
        cdef int promising = 0
        cdef size_t i
        for i in range(count):
            task = self.tasks[promising] = self.tasks[i]
            self.require_view(task, 0, looping)
            self.require_view(task, 1, looping)
            promising += meet(self.view_for(task, 0).summary, self.view_for(task, 1).summary)
        return promising

    cdef inline void fetch(self, Task task) noexcept nogil:
        """In a large grammar most views are so small that this is much of what a task reads."""
        cdef View* view
        cdef int side
        for side in range(2):
            view = self.view_for(task, side)
            prefetch(view.shares)
            prefetch(view.shares + view.size // 3)
            prefetch(view.shares + 2 * (view.size // 3))
            prefetch(run_starts(view))
            prefetch(met_of(view))
            prefetch(self.best.data() + view.first_item)
            prefetch(self.best.data() + view.first_item + view.seen // 2)

    cdef inline int require_view(self, Task task, int side, bint may_have_grown) except -1 nogil:
        cdef View* view = self.view_for(task, side)
        if view.seen != NONE and not may_have_grown:
            return 0
        cdef int width = self.width - task.left_width if side else task.left_width
        cdef Layer* layer = &self.layers[self.layer_by_width[task.plan.rows[side] + width]]
        if view.seen < <int>layer.items.size():
            self.matches.resize(max(self.matches.size(), layer.items.size() + 1))
            self.make_view(view, layer, &self.roles[task.plan.roles[side]])
        return 0

    cdef inline int match_runs(self, Plan* plan, View* left, View* right) noexcept nogil:
        """List the pairs of runs that meet. Returns how many there are."""
        cdef pair[int, int]* out = self.matches.data()
        cdef uint64_t both = left.summary & right.summary, here, there
        cdef int i = 0, j = 0, lefts = left.runs, rights = right.runs
        if plan.is_by_position:
            while both:
                out.first = out.second = lowest_bit(both)
                out += 1
                both &= both - 1
            return out - self.matches.data()
        cdef uint64_t* left_met = met_of(left)
        cdef uint64_t* right_met = met_of(right)
        while i < lefts and j < rights:
            here, there = left_met[i], right_met[j]
            out.first, out.second = i, j
            out += here == there  # or the next one overwrites it, which saves a branch
            i += here <= there
            j += there <= here
        return out - self.matches.data()

    cdef inline int run_task(self, Task task, bint looping, Consumer consumer) except -1 nogil:
        cdef View* left = self.view_for(task, 0)
        cdef View* right = self.view_for(task, 1)
        cdef int count = self.match_runs(task.plan, left, right)
        if count == 0:
            return 0
        if self.is_filling and self.kept.size() > MOST_KEPT:
            self.has_kept_all = False
        cdef bint is_binary = task.plan.rows[1] != ABSENT_ROW
        if self.is_filling and is_binary and not looping and self.span_scores is None:
            return self.score_pairs(task.plan, left, right, count)
        return self.list_pairs(task.plan, left, right, count, consumer)

    cdef int list_pairs(
        self, Plan* plan, View* left, View* right, int count, Consumer consumer
    ) except -1 nogil:
        """Pair each item of a run with each item of the run that it meets."""
        cdef Layer* layer = self.layer_for(plan)
        cdef Finder finder = self.finder(layer)
        cdef OrderTest test = plan.test
        # If only one conclusion is wanted, the first premise must supply its part of that key.
        cdef uint64_t compared = 0 if self.only == NONE else self.roles[plan.roles[0]].filled
        cdef uint64_t wanted = 0 if self.only == NONE else self.keys[self.only] & compared
        cdef Hyperedge edge
        cdef Run firsts, seconds
        cdef Share first, second
        cdef int match, head
        for match in range(count):
            firsts = run_of(left, self.matches[match].first)
            seconds = run_of(right, self.matches[match].second)
            for first in firsts.shares[:firsts.size]:
                if first.key & compared != wanted:
                    continue
                for second in seconds.shares[:seconds.size]:
                    if not is_in_order(test, first, second):
                        continue
                    head = find_slot(finder, first.key + second.key)[0]
                    if head == NONE and self.is_filling:
                        head = self.admit(layer, first.key + second.key)
                        finder = self.finder(layer)
                    if head != NONE:
                        edge = Hyperedge(plan.output, first.item, second.item, head)
                        self.enqueue(edge, consumer)
                self.count_work(seconds.size)
        return 0

    cdef int score_pairs(self, Plan* plan, View* left, View* right, int count) except -1 nogil:
        """The same in the first pass, for two premises and no span scores."""
        cdef Layer* layer = self.layer_for(plan)
        cdef Finder finder = self.finder(layer)
        cdef OrderTest test = plan.test
        cdef double* best = self.best.data()
        cdef double* sums = self.sums.data()
        cdef double log_weight = plan.log_weight, first_best, first_sum = 0, weight = 0
        cdef bint is_summing = self.is_summing, is_keeping = self.has_kept_all
        cdef Run firsts, seconds
        cdef Share first, second
        cdef int match, head
        if is_summing:
            weight = weigh(self.rules, plan.output, Plain(1), True).value
        for match in range(count):
            firsts = run_of(left, self.matches[match].first)
            seconds = run_of(right, self.matches[match].second)
            for first in firsts.shares[:firsts.size]:
                first_best = best[first.item]
                if is_summing:
                    first_sum = sums[first.item] * weight
                for second in seconds.shares[:seconds.size]:
                    if not is_in_order(test, first, second):
                        continue
                    head = find_slot(finder, first.key + second.key)[0]
                    if is_rare(head == NONE):
                        head = self.admit(layer, first.key + second.key)
                        if head == NONE:
                            continue
                        finder, best, sums = self.finder(layer), self.best.data(), self.sums.data()
                    add(&best[head], first_best + best[second.item] + log_weight)
                    if is_summing:
                        sums[head] += first_sum * sums[second.item]
                    if is_keeping:
                        self.kept.push_back(Hyperedge(plan.output, first.item, second.item, head))
                self.count_work(seconds.size)
        return 0

    cdef inline int count_work(self, int64_t pairs) except -1 nogil:
        """Like `spend`, but the first pass also keeps to the limit on items."""
        self.work += pairs
        if is_rare(self.work > WORK_BETWEEN_POLLS):
            self.past_work, self.work = self.past_work + self.work, 0
            if self.is_filling and self.past_work // PAIRS_PER_ITEM > self.room:
                refuse()
            poll()
        return 0

    cdef int admit(self, Layer* layer, uint64_t key) except -2 nogil:
        """Add an item, unless it can be in no parse. Returns it, or NONE."""
        cdef int pattern = self.unpack(key, layer.label)
        if not (self.rules.is_word(layer.label) or self.is_allowed(layer.label)):
            return NONE
        if is_rare(self.items.size() == self.items.capacity()):
            self.reserve_items()
        self.best.push_back(-INFINITY)
        if self.is_summing:
            self.sums.push_back(0)
        return self.add_to_layer(layer, key, pattern)

    cdef int reserve_items(self) except -1 nogil:
        """Moving to fresh memory is expensive, so the arrays grow fourfold and not twofold."""
        cdef size_t size = max(min(4 * <int64_t>self.items.size(), self.room), 0) + 1
        self.items.reserve(size)
        self.positions.reserve(4 * self.positions.size())
        self.keys.reserve(size)
        self.best.reserve(size)
        if self.is_summing:
            self.sums.reserve(size)
            self.totals[<int>INSIDE].reserve(size)
        return 0

    cdef inline int enqueue(self, Hyperedge edge, Consumer consumer) except -1 nogil:
        self.batch[self.waiting] = edge
        self.waiting += 1
        return self.hand_over(consumer) if self.waiting == BATCH else 0

    cdef int hand_over(self, Consumer consumer) except -1 nogil:
        cdef int count = self.waiting
        self.waiting = 0
        if self.is_filling and self.has_kept_all and not self.looping:
            self.kept.insert(self.kept.end(), &self.batch[0], &self.batch[0] + count)
        return consumer.take(self.batch, count) if count else 0

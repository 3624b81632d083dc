# The indexes by which the layered chart joins its items.
#
# Each boundary of a premise either meets another or becomes a boundary of the conclusion. So the
# conclusion's key is the sum of a *share* from each premise. A *view* lists the shares of a layer's
# items, sorted by the boundaries that must meet the other premise. It is made once, and serves all
# rules with the same operation, all widths of the other premise, and all passes.

cdef enum:
    SMALLEST_CHUNK = 1 << 16  # bytes
    LARGEST_CHUNK = 1 << 23

# What an operation does with each boundary of one premise. Which boundaries meet depends on which
# components are empty, so this depends on the patterns of both premises.
cdef struct Role:
    int pattern, meetings
    bint is_by_position  # see `View`
    bint meets_itself
    uint64_t kept[MOST_BOUNDARIES]  # its place value in the conclusion's key, or 0
    uint64_t met[MOST_BOUNDARIES]  # its place value among those that meet the other premise, or 0
    int equals[MOST_BOUNDARIES]  # the boundary of the same premise that it meets, or itself
    uint64_t filled  # the bits of the conclusion's key that this premise supplies
    uint32_t spaced[MOST_BOUNDARIES]  # its place value in the conclusion's spacing, or 0

# A conclusion's *spacing* holds the distance from each component to the next, in fields that are
# two bits wider than a position, for as many as fit. It is a sum of two shares too.
cdef struct Share:
    uint64_t key
    uint32_t spacing
    int item

# A *run* is the shares of the items that have the same meeting boundaries. Usually only one
# boundary meets, and the input is short. Then a run's number is that position, and one AND finds
# the runs that two views have in common. Otherwise the runs are numbered in ascending order of
# their meeting boundaries, which `met_of` lists.
cdef struct View:
    Share* shares  # they are followed in memory by the `run_starts`, and those by `met_of`
    uint64_t summary  # a bit for each run: its position, or else a hash of its boundaries
    int size, runs
    int first_item  # of the layer
    int seen  # how many items the layer had, or NONE if the view is not made yet

cdef struct Run:
    Share* shares
    int size

cdef struct Unsorted:
    uint64_t met
    Share share


cdef inline int* run_starts(View* view) noexcept nogil:
    """Where each run begins in the shares, and where the last one ends."""
    return <int*>(view.shares + view.size)


cdef inline Run run_of(View* view, int run) noexcept nogil:
    cdef int* starts = run_starts(view)
    return Run(view.shares + starts[run], starts[run + 1] - starts[run])


cdef inline uint64_t* met_of(View* view) noexcept nogil:
    return <uint64_t*>run_starts(view) + view.runs // 2 + 1


@cython.final
cdef class Arena:
    """Memory that never moves. Small arrays lie close together, on large pages if they are many."""

    cdef linked_list[vector[char, LargePages[char]]] chunks

    cdef void* take(self, size_t size) except NULL nogil:
        cdef size_t capacity = SMALLEST_CHUNK
        if not self.chunks.empty():
            capacity = min(2 * self.chunks.back().capacity(), <size_t>LARGEST_CHUNK)
        if self.chunks.empty() or self.chunks.back().size() + size > self.chunks.back().capacity():
            self.chunks.resize(self.chunks.size() + 1, vector[char, LargePages[char]]())
            self.chunks.back().reserve(max(capacity, size))
        self.chunks.back().resize(self.chunks.back().size() + size)
        return self.chunks.back().data() + self.chunks.back().size() - size


cdef class LayerViews(LayerItems):
    cdef vector[Role] roles
    cdef vector[View] views  # for each label and role, by width
    cdef unordered_map[int64_t, pair[int, int]] known_roles
    cdef unordered_map[int64_t, int] views_at
    cdef Arena arena
    cdef vector[Unsorted] unsorted, resorted  # working space
    cdef vector[int] bucket_starts

    def __cinit__(self):
        self.arena = Arena()

    cdef int find_roles(self, int operation, int left, int right, int* numbers) except -1 nogil:
        """Put the numbers of the roles of two premises with these patterns into `numbers`."""
        cdef int64_t key = <int64_t>operation << 32 | left << 16 | right
        cdef Role roles[2]
        if not self.known_roles.count(key):
            memset(roles, 0, sizeof(roles))
            roles[0].pattern, roles[1].pattern = left, right
            self.assign_roles(self.rules.operations[operation], roles)
            left, right = self.number_of(&roles[0]), self.number_of(&roles[1])
            self.known_roles[key] = pair[int, int](left, right)
        cdef pair[int, int] known = self.known_roles[key]
        numbers[0], numbers[1] = known.first, known.second
        return 0

    cdef int number_of(self, Role* role) except -1 nogil:
        """Operations that treat a premise alike get the same role, and so share their views."""
        cdef int number
        for number in range(self.roles.size()):
            if memcmp(role, &self.roles[number], sizeof(Role)) == 0:
                return number
        self.roles.push_back(role[0])
        return self.roles.size() - 1

    cdef void assign_roles(self, Operation operation, Role* roles) noexcept nogil:
        cdef Piece piece, last = Piece(0, 0, NONE)
        cdef int i, side, boundary, meetings = 0
        cdef uint32_t field
        for i in range(MOST_BOUNDARIES):
            roles[0].equals[i] = roles[1].equals[i] = i
        for i in range(operation.begin, operation.end):
            piece = self.rules.pieces[i]
            if roles[piece.side].pattern >> piece.part & 1:
                continue
            if piece.component != last.component:
                roles[piece.side].kept[2 * piece.part] = self.place_value(2 * piece.component)
            else:
                roles[last.side].kept[2 * last.part + 1] = 0
                if piece.side == last.side:
                    roles[piece.side].equals[2 * piece.part] = 2 * last.part + 1
                    roles[piece.side].meets_itself = True
                else:
                    roles[last.side].met[2 * last.part + 1] = self.place_value(meetings)
                    roles[piece.side].met[2 * piece.part] = self.place_value(meetings)
                    meetings += 1
            # It ends its component, unless another piece follows.
            roles[piece.side].kept[2 * piece.part + 1] = self.place_value(2 * piece.component + 1)
            last = piece
        for side in range(2):
            roles[side].meetings = meetings
            roles[side].is_by_position = meetings <= 1 and self.states < 64
            for i in range(MOST_BOUNDARIES):
                if roles[side].kept[i]:
                    roles[side].filled += roles[side].kept[i] * (self.place_value(1) - 1)
                    boundary = lowest_bit(roles[side].kept[i]) // self.position_bits
                    # An end counts against the gap after it, and a start for the gap before it.
                    field = self.gap_field((boundary + 1) // 2 - 1, operation.dimension)
                    roles[side].spaced[i] = -field if boundary % 2 else field

    cdef inline uint32_t gap_field(self, int component, int dimension) noexcept nogil:
        """The place value of the distance after a component, or 0 if a spacing has none."""
        cdef int bits = self.position_bits + 2
        return bit(component * bits) if 0 <= component < min(dimension - 1, 32 // bits) else 0

    cdef int views_for(self, int label, int role) except -1 nogil:
        """Where the views of a label's layers begin."""
        cdef int64_t key = <int64_t>(label + 1) << 32 | role
        if not self.views_at.count(key):
            self.views_at[key] = self.views.size()
            self.views.resize(self.views.size() + self.states, View(NULL, 0, 0, 0, 0, NONE))
        return self.views_at[key]

    cdef int make_view(self, View* view, Layer* layer, Role* role) except -1 nogil:
        cdef int size = self.list_shares(layer, role), runs = 0, run = NONE, i
        for i in range(role.meetings if size > 1 else 0):
            self.sort_by_meeting(i, size)
        cdef Unsorted* listed = self.unsorted.data()
        if role.is_by_position:
            runs = listed[size - 1].met + 1 if size else 0
        else:
            for i in range(size):
                runs += i == 0 or listed[i].met != listed[i - 1].met
        cdef size_t words = runs // 2 + 1 + (0 if role.is_by_position else runs)
        cdef Share* shares = <Share*>self.arena.take(size * sizeof(Share) + 8 * words)
        view[0] = View(shares, 0, size, runs, 0, layer.items.size())
        view.first_item = 0 if layer.items.empty() else max(layer.items[0], 0)
        cdef int* starts = run_starts(view)
        for i in range(size):
            shares[i] = listed[i].share
            if i == 0 or listed[i].met != listed[i - 1].met:
                if role.is_by_position:
                    run = listed[i].met
                    view.summary |= bit(run)
                else:
                    run += 1
                    met_of(view)[run] = listed[i].met
                    view.summary |= bit(mix(0, listed[i].met) >> 58)
                starts[run] = i
            starts[run + 1] = i + 1
        return 0

    cdef inline int list_shares(self, Layer* layer, Role* role) except -1 nogil:
        """Put those of the items that can play the role into `unsorted`. Returns how many."""
        cdef int size = 0 if layer.label == NONE else 2 * self.rules.dimensions[layer.label]
        cdef int bits = self.position_bits, item, i
        cdef bint all_fit = layer.patterns.size() == 1 and layer.patterns[0] == role.pattern
        cdef uint64_t key, kept, met, position
        cdef uint32_t spacing
        if self.unsorted.size() < layer.items.size():
            self.unsorted.resize(layer.items.size())
            self.resorted.resize(layer.items.size())
        cdef Unsorted* out = self.unsorted.data()
        for item in layer.items:
            if (all_fit and not role.meets_itself) or self.can_play(item, role):
                key, kept, met, spacing = self.keys[item] if size else 0, 0, 0, 0
                for i in range(size):
                    position, key = key % bit(bits), key >> bits
                    kept += role.kept[i] * position
                    met += role.met[i] * position
                    spacing += role.spaced[i] * position
                out[0] = Unsorted(met, Share(kept, spacing, item))
                out += 1
        return out - self.unsorted.data()

    cdef inline bint can_play(self, int item, Role* role) noexcept nogil:
        cdef int size, i
        cdef int* spans = self.spans_of(item, &size)
        for i in range(size):
            if (spans[i] == FLOATING) != (role.pattern >> (i // 2) & 1):
                return False
            if spans[i] != spans[role.equals[i]]:
                return False
        return True

    cdef inline int sort_by_meeting(self, int meeting, int size) except -1 nogil:
        """One step of a radix sort."""
        cdef int shift = meeting * self.position_bits, position, i, total = 0
        cdef uint64_t mask = self.place_value(1) - 1
        cdef Unsorted* source = self.unsorted.data()
        cdef Unsorted* target = self.resorted.data()
        self.bucket_starts.assign(self.states, 0)
        cdef int* starts = self.bucket_starts.data()
        for i in range(size):
            starts[source[i].met >> shift & mask] += 1
        for position in range(self.states):
            starts[position], total = total, total + starts[position]
        for i in range(size):
            position = source[i].met >> shift & mask
            target[starts[position]] = source[i]
            starts[position] += 1
        self.unsorted.swap(self.resorted)
        return 0

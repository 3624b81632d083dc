# The items of the layered chart, which layer_chart.pxi describes.
#
# An item's *width* is the sum of the lengths of its ranges, and a *layer* is all items of one label
# and width. An item's *key* holds its boundaries side by side in 64 bits, with zeros for an empty
# component. Its *pattern* is the set of its empty components, as bits.

cdef enum:
    MOST_BOUNDARIES = 16
    LEAST_POSITION_BITS = 64 // MOST_BOUNDARIES
    ABSENT_ROW = 0  # the layers of a premise that a join lacks: one, with one item of width 0
    PROBE_STEP = 37  # odd, so that it reaches every slot; long, to get past a group of neighbours

cdef struct Layer:
    int label, width
    vector[int] items
    vector[int] patterns  # of those
    vector[int] slots  # a hash table of them, by key
    int shift  # what to drop of a hash, to leave the number of a slot

cdef struct Finder:  # all that a look-up in a layer reads, so that a loop can hold it in registers
    int* slots
    uint64_t* keys
    uint64_t mask, hashed, added  # of a slot's number, and of the two parts of a key
    int shift


cdef inline int* find_slot(Finder finder, uint64_t key) noexcept nogil:
    """The slot of the item with this key, or the free one where it belongs.

    The start of the first component is not hashed but added, and its end follows from the width.
    So items that differ only there lie side by side, and a join looks those up one after another.
    """
    cdef size_t at = (key & finder.hashed) * 0x9E3779B97F4A7C15ULL >> finder.shift
    at = (at + (key & finder.added)) & finder.mask
    while finder.slots[at] != NONE and finder.keys[finder.slots[at]] != key:
        at = (at + PROBE_STEP) & finder.mask
    return finder.slots + at


cdef class LayerItems(StoredChart):
    cdef vector[uint64_t, LargePages[uint64_t]] keys  # by item
    cdef vector[Layer] layers
    cdef PagedMap rows  # by label: where its layers begin in `layer_by_width`
    cdef vector[int] layer_by_width

    def __init__(
        self, Facts facts not None, arcs, finals, int states, SpanScores scores, int64_t room
    ):
        super().__init__(facts, arcs, finals, states, scores, room)
        require(fits_into_keys(facts.rules, states), "an item's boundaries must fit into 64 bits")
        self.position_bits = key_bits(states)
        self.rows = PagedMap(self.rules.label_count)
        self.layer_by_width.assign(states, NONE)
        self.layer_by_width[ABSENT_ROW] = 0
        self.layers.resize(1)
        self.layers[0].label = NONE
        self.layers[0].items.push_back(ABSENT)

    cdef inline uint64_t place_value(self, int boundary) noexcept nogil:
        return bit(boundary * self.position_bits)

    cdef inline int row_of(self, int label) noexcept nogil:
        return ABSENT_ROW if label == NONE else self.rows.get(label)

    cdef inline int layer_at(self, int label, int width) noexcept nogil:
        """NONE if there is no such layer."""
        cdef int row = self.row_of(label)
        return NONE if row == NONE else self.layer_by_width[row + width]

    cdef inline Finder finder(self, Layer* layer) noexcept nogil:
        """It is valid until an item is added."""
        return Finder(
            layer.slots.data(), self.keys.data(), layer.slots.size() - 1,
            ~(self.place_value(2) - 1), self.place_value(1) - 1, layer.shift,
        )

    cdef int add_layer(self, int label, int width) except -1 nogil:
        if self.rows.get(label) == NONE:
            self.rows.set(label, self.layer_by_width.size())
            self.layer_by_width.resize(self.layer_by_width.size() + self.states, NONE)
        self.layer_by_width[self.rows.get(label) + width] = self.layers.size()
        self.layers.emplace_back()
        cdef Layer* layer = &self.layers.back()
        layer.label, layer.width, layer.shift = label, width, 64 - 6
        layer.items.reserve(16)
        self.hash_anew(layer)
        return self.layers.size() - 1

    cdef inline int unpack(self, uint64_t key, int label) noexcept nogil:
        """Put the ranges of a key into `made`. Returns their pattern."""
        cdef int bits = self.position_bits, pattern = 0, part, start, end
        cdef int* made = self.made.data()
        for part in range(self.rules.dimensions[label]):
            start, end = key & (bit(bits) - 1), key >> bits & (bit(bits) - 1)
            key >>= 2 * bits
            if end == 0:
                start = end = FLOATING
                pattern |= 1 << part
            made[2 * part], made[2 * part + 1] = start, end
        return pattern

    cdef int add_to_layer(self, Layer* layer, uint64_t key, int pattern) except -1 nogil:
        """Add the item with the ranges in `made`."""
        cdef int item = self.add_item(layer.label, self.made.data()), other
        self.keys.push_back(key)
        layer.items.push_back(item)
        find_slot(self.finder(layer), key)[0] = item
        if 4 * layer.items.size() > layer.slots.size():  # a sparse table has few collisions
            layer.shift -= 2 if layer.items.size() < 1024 else 1  # and a small one grows faster
            self.hash_anew(layer)
        for other in layer.patterns:
            if other == pattern:
                return item
        layer.patterns.push_back(pattern)
        return item

    cdef int hash_anew(self, Layer* layer) except -1 nogil:
        cdef int item
        layer.slots.assign(bit(64 - layer.shift), NONE)
        cdef Finder finder = self.finder(layer)
        for item in layer.items:
            find_slot(finder, self.keys[item])[0] = item
        return 0

    cdef void replace_item(self, int item, uint64_t key) noexcept nogil:
        """Give an item's number to another of its layer, which must then be hashed anew."""
        cdef int label = self.items[item].label, size, i
        cdef int* spans = self.spans_of(item, &size)
        self.keys[item] = key
        self.unpack(key, label)
        for i in range(size):
            spans[i] = self.made[i]
        if self.span_scores is not None:
            self.item_scores[item] = self.score_made(label)

    def find(self, int label, ranges):
        """The node of an item, or None."""
        cdef uint64_t key = 0
        cdef int width = 0, part, start, end
        if not 0 <= label < self.rules.label_count or len(ranges) != self.rules.dimensions[label]:
            return None
        for part, span in enumerate(ranges):
            if span:
                start, end = span
                if not 0 <= start < end < self.states:
                    return None
                key += start * self.place_value(2 * part) + end * self.place_value(2 * part + 1)
                width += end - start
        cdef int layer = self.layer_at(label, width) if width < self.states else NONE
        if layer == NONE:
            return None
        cdef int item = find_slot(self.finder(&self.layers[layer]), key)[0]
        return None if item == NONE else item


cdef inline int key_bits(int states) noexcept nogil:
    return max(highest_bit(states) + 1, <int>LEAST_POSITION_BITS)


cpdef bint fits_into_keys(Rules rules, int states) except -1:
    """Whether the boundaries of any item fit into one key."""
    require(rules is not None and states > 0, "a chart needs rules and a state")
    return 2 * rules.widest * key_bits(states) <= 64

# Span scores, which come with the input. An item's score multiplies the weight of each rule that
# builds it, and an item whose score is -inf is never built. engine/scoring.py is the Python
# version.

@cython.final
cdef class SpanScores:
    """`table` is by row, start and end. A category that is not in `rows` has the row `others`."""

    cdef Rules rules
    cdef PagedMap rows
    cdef int others
    cdef const double[:, :, ::1] table
    cdef vector[double] plain  # the factors of a sentence's spans: by end, start and row

    def __init__(
        self, Rules rules not None, dict rows, int others, const double[:, :, ::1] table not None
    ):
        require(table.shape[1] == table.shape[2], "the span scores are not square")
        require(NONE <= others < table.shape[0], "a row of scores is out of range")
        self.rules, self.others, self.table = rules, others, table
        self.rows = PagedMap(rules.label_count)
        for label, row in rows.items():
            require(0 <= label < rules.label_count, "this is no label of the program")
            require(0 <= row < table.shape[0], "a row of scores is out of range")
            self.rows.set(label, row)

    cdef find_plain(self):
        """Exponentiate the scores once for both passes, unless some would not fit a `Plain`."""
        cdef Py_ssize_t rows = self.table.shape[0], size = self.table.shape[1], row, start, end
        cdef double score
        self.plain.resize(rows * size * (size - 1) // 2)
        for start in range(size):
            for row in range(rows):
                for end in range(start + 1, size):
                    score = self.table[row, start, end]
                    if score == -INFINITY:
                        continue
                    if fabs(score) > LOG_OF_SCALE:
                        return self.plain.clear()
                    self.plain_at(start, end)[row] = exp(score)

    cdef inline double* plain_at(self, int64_t start, int64_t end) noexcept nogil:
        return self.plain.data() + (end * (end - 1) // 2 + start) * self.table.shape[0]

    cdef inline int row(self, int label) noexcept nogil:
        """NONE if the label has no scores."""
        cdef int row = self.rows.get(label)
        return self.others if row == NONE and self.rules.kinds[label] == CATEGORY else row

    cdef inline double of(self, int label, int* spans) noexcept nogil:
        cdef int row = self.row(label), part
        cdef double score = 0
        for part in range(0 if row == NONE else self.rules.dimensions[label]):
            if spans[2 * part] != FLOATING:
                score += self.table[row, spans[2 * part], spans[2 * part + 1]]
        return score


cdef inline Value from_score(double score, Value one) noexcept nogil:
    if Value is double:
        return score
    elif Value is Residue:
        return one
    else:
        return like(one, from_log(score)) if score else one

# A program, rearranged for the kernels. Two kinds of item are never stored:
#   an edge that only wraps its first child is replaced by that child;
#   an edge that only completes is skipped, so that a join yields its constituents directly.

cdef struct Piece:
    int side  # which premise
    int part  # which of its components
    int component  # where it goes in the result

cdef struct Operation:
    int begin, end  # its pieces, in order
    int dimension
    bint copies
    bint is_identity
    bint concatenates  # one component, made of the premises in order

cdef struct Join:  # a move; it has the same number
    int first, second
    int operation
    int begin, end  # its outputs

cdef struct Output:
    int label
    int join
    int finish


@cython.final
cdef class Rules:
    """An immutable snapshot of a program. Threads may parse with it at the same time."""

    cdef int label_count, finish_count
    cdef int widest  # the largest dimension
    cdef vector[int] kinds, dimensions
    cdef vector[Piece] pieces
    cdef vector[Operation] operations
    cdef vector[Join] joins
    cdef vector[Output] outputs
    cdef vector[double] log_weights  # by output
    cdef vector[Scaled] weights
    cdef vector[int] empty_joins
    cdef Groups unary, as_first, as_second  # joins, by the label of a premise
    cdef Groups makers  # outputs by label, but for those that a word makes alone

    def __init__(self, program):
        self.label_count, self.finish_count = len(program.kinds), len(program.log_weights)
        copy_ints(program.kinds, self.kinds)
        copy_ints(program.dimensions, self.dimensions)
        self.widest = 1
        for label in range(self.label_count):
            self.widest = max(self.widest, self.dimensions[label])
        for operation in program.operations:
            self.add_operation(operation)
        self.unary, self.as_first, self.as_second = Groups(), Groups(), Groups()
        self.makers = Groups()
        self.add_joins(program)
        self.index()

    def reweighted(self, const double[::1] log_weights not None):
        """The same rules, with another log weight for each finish."""
        cdef Rules twin = Rules.__new__(Rules)
        cdef size_t i
        require(log_weights.shape[0] == self.finish_count, "each finish needs one log weight")
        twin.label_count, twin.finish_count = self.label_count, self.finish_count
        twin.widest, twin.kinds, twin.dimensions = self.widest, self.kinds, self.dimensions
        twin.pieces, twin.operations, twin.joins = self.pieces, self.operations, self.joins
        twin.outputs, twin.empty_joins, twin.makers = self.outputs, self.empty_joins, self.makers
        twin.unary, twin.as_first, twin.as_second = self.unary, self.as_first, self.as_second
        twin.log_weights, twin.weights = self.log_weights, self.weights
        for i in range(self.outputs.size()):
            if self.outputs[i].finish != NONE:
                twin.log_weights[i] = log_weights[self.outputs[i].finish]
                twin.weights[i] = from_log(twin.log_weights[i])
        return twin

    cdef add_operation(self, source):
        cdef Operation operation
        cdef int i
        operation.begin = self.pieces.size()
        for component, pieces in enumerate(source.components):
            for side, part in pieces:
                self.pieces.push_back(Piece(side, part, component))
        operation.end = self.pieces.size()
        operation.dimension, operation.copies = source.dimension, source.copies
        operation.is_identity = operation.end - operation.begin == operation.dimension
        operation.concatenates = operation.dimension == 1
        for i in range(operation.end - operation.begin):
            piece = self.pieces[operation.begin + i]
            operation.is_identity &= piece.side == 0 and piece.part == piece.component == i
            operation.concatenates &= piece.side == i and piece.part == 0
        self.operations.push_back(operation)

    cdef add_joins(self, program):
        cdef vector[int] moves, finishes, stand_in
        cdef vector[char] is_premise
        cdef vector[pair[int, int]] entries
        cdef const double[::1] log_weights = program.log_weights
        cdef Groups finishes_of = Groups()
        cdef Join join
        cdef int move, result, i, finish
        copy_ints(program.move_table, moves)
        copy_ints(program.finish_table, finishes)
        self.check_tables(moves, finishes)
        cdef bint forbids = program.forbids
        for finish in range(finishes.size() // 2):
            if not (forbids and log_weights[finish] == -INFINITY):
                entries.push_back(pair[int, int](finishes[2 * finish], finish))
        finishes_of.build(self.label_count, entries)
        self.find_stand_ins(moves, stand_in, is_premise)
        for move in range(moves.size() // 4):
            result, join.operation = moves[4 * move], moves[4 * move + 3]
            join.first = NONE if moves[4 * move + 1] == NONE else stand_in[moves[4 * move + 1]]
            join.second = NONE if moves[4 * move + 2] == NONE else stand_in[moves[4 * move + 2]]
            join.begin = self.outputs.size()
            if is_premise[result] != 0 and stand_in[result] == result:
                self.add_output(Output(result, move, NONE), 0)
            for i in range(finishes_of.start[result], finishes_of.start[result + 1]):
                finish = finishes_of.members[i]
                self.add_output(Output(finishes[2 * finish + 1], move, finish), log_weights[finish])
            join.end = self.outputs.size()
            self.joins.push_back(join)

    cdef check_tables(self, vector[int]& moves, vector[int]& finishes):
        cdef size_t i
        cdef int end
        require(0 < self.label_count == <int>self.dimensions.size(), "a label has no dimension")
        require(<int>finishes.size() == 2 * self.finish_count, "a finish has no weight")
        for i in range(moves.size()):
            end = self.operations.size() if i % 4 == 3 else self.label_count
            require((NONE if 0 < i % 4 < 3 else 0) <= moves[i] < end, "a move is out of range")
        for i in range(finishes.size()):
            require(0 <= finishes[i] < self.label_count, "a finish is out of range")

    cdef find_stand_ins(self, vector[int]& moves, vector[int]& stand_in, vector[char]& is_premise):
        cdef vector[int] ways
        cdef int move, label, side
        ways.assign(self.label_count, 0)
        is_premise.assign(self.label_count, False)
        is_premise[GOAL] = True
        for label in range(self.label_count):
            stand_in.push_back(label)
        for move in range(moves.size() // 4):
            ways[moves[4 * move]] += 1
            for side in range(1, 3):
                if moves[4 * move + side] != NONE:
                    is_premise[moves[4 * move + side]] = True
        for move in range(moves.size() // 4):
            label = moves[4 * move]
            if (
                ways[label] == 1
                and label != GOAL
                and moves[4 * move + 1] != NONE
                and moves[4 * move + 2] == NONE
                and self.kinds[moves[4 * move + 1]] != EDGE
                and self.operations[moves[4 * move + 3]].is_identity
            ):
                stand_in[label] = moves[4 * move + 1]

    cdef int add_output(self, Output output, double log_weight) except -1:
        self.outputs.push_back(output)
        self.log_weights.push_back(log_weight)
        self.weights.push_back(from_log(log_weight))
        return 0

    cdef index(self):
        cdef vector[pair[int, int]] unary, as_first, as_second, makers
        cdef Join join
        cdef int number, output
        for number in range(self.joins.size()):
            join = self.joins[number]
            if join.begin == join.end:
                continue
            if join.first == NONE:
                self.empty_joins.push_back(number)
            elif join.second == NONE:
                unary.push_back(pair[int, int](join.first, number))
            else:
                as_first.push_back(pair[int, int](join.first, number))
                as_second.push_back(pair[int, int](join.second, number))
            if not self.is_lexical(join):
                for output in range(join.begin, join.end):
                    makers.push_back(pair[int, int](self.outputs[output].label, output))
        self.unary.build(self.label_count, unary)
        self.as_first.build(self.label_count, as_first)
        self.as_second.build(self.label_count, as_second)
        self.makers.build(self.label_count, makers)

    cdef int add_uses(self, int label, vector[int]& joins) except -1 nogil:
        """Add each join that has this label as a premise, once."""
        cdef int i
        for i in range(self.unary.start[label], self.unary.start[label + 1]):
            joins.push_back(self.unary.members[i])
        for i in range(self.as_first.start[label], self.as_first.start[label + 1]):
            joins.push_back(self.as_first.members[i])
        for i in range(self.as_second.start[label], self.as_second.start[label + 1]):
            if self.joins[self.as_second.members[i]].first != label:
                joins.push_back(self.as_second.members[i])
        return 0

    cdef inline bint is_word(self, int label) noexcept nogil:
        return self.kinds[label] == WORD and self.dimensions[label] == 1

    cdef inline bint is_lexical(self, Join join) noexcept nogil:
        return join.first != NONE and join.second == NONE and self.is_word(join.first)


cdef copy_ints(source, vector[int]& target):
    cdef const int[::1] view = source
    if view.shape[0]:
        target.assign(<int*>&view[0], <int*>&view[0] + view.shape[0])


cdef inline Value weigh(Rules rules, int output, Value value, bint weighted) noexcept nogil:
    """`value` times the weight of an output; counting takes every weight as 1."""
    if Value is double:
        return value + rules.log_weights[output]
    elif Value is Residue:
        return value
    else:
        return times(value, like(value, rules.weights[output])) if weighted else value

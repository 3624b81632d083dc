# The kernel's entry point, which chart.py calls. Each query loads the columns of a prefix, and runs
# completion on the last word. Queries about a next word then run prediction.

@cython.final
cdef class Reader:
    """Working space for one thread. After an exception it must not be used again."""

    cdef Rules rules
    cdef Chart chart
    cdef Completion completion
    cdef Prediction prediction
    cdef Block block

    def __init__(self, Rules rules not None, int64_t room):
        self.rules, self.chart = rules, Chart(rules, room)
        self.block = Block(1024)
        self.prediction = Prediction(self.chart)
        self.completion = Completion(self.chart, self.prediction)

    def read(self, Column last not None, bytes gates not None, int word):
        """The column for one more word; None if no sentence continues with that word."""
        cdef Column new = Column()
        cdef WeightEntropy share
        if not 0 <= word < <int>self.rules.entries_at.size() - 1:
            raise ValueError("this is no word of the grammar")
        self.chart.move_to(last, gates)
        with nogil:
            self.completion.run(last, new)
            self.prediction.run()
            share = self.prediction.weigh(word)
        if not share.mantissa:
            return None
        new.previous = last
        new.block = self.block = self.block.with_room(self.prediction.bytes_waiting())
        with nogil:
            self.finish(last, new, word, share)
        return new

    cdef int finish(self, Column last, Column new, int word, WeightEntropy share) except -1 nogil:
        new.number = last.number + 1
        new.log_weight, new.entropy = last.log_weight + log_weight_of(share), entropy_of(share)
        self.prediction.scan(word, log_weight_of(share), new)
        self.prediction.store_calls(new)
        new.phrases.assign(self.chart.phrases.begin() + last.phrase_end, self.chart.phrases.end())
        new.phrase_end, new.call_end = self.chart.phrases.size(), last.call_end + new.calls.size()
        new.size = self.chart.size
        return 0

    def log_inside(self, Column last not None, bytes gates not None):
        """The log weight of the prefix as a whole sentence. The prefix must not be empty."""
        cdef Column new = Column()
        self.chart.move_to(last, gates)
        with nogil:
            self.completion.run(last, new)
        return last.log_weight + log_weight_of(self.completion.sentence)

    def next_words(self, Column last not None):
        """For each word, the log weight of the prefix that ends in it."""
        cdef Column new = Column()
        cdef vector[double] logs
        cdef int word
        cdef bytes gates = b"\1" * self.rules.gate_count
        self.chart.move_to(last, gates)
        with nogil:
            self.completion.run(last, new)
            self.prediction.run()
            for word in range(<int>self.rules.entries_at.size() - 1):
                logs.push_back(last.log_weight + log_weight_of(self.prediction.weigh(word)))
        return logs

# An arena for the waiting items of the columns. Columns share large pages, because the page faults
# for fresh small pages take about as long as filling them.

cdef enum:
    LARGE_PAGE = 1 << 21
    ALIGNMENT = 8


@cython.final
cdef class Block:
    """Memory that is allocated piece by piece, and freed all at once."""

    cdef LargePages[char] allocator
    cdef char* memory
    cdef size_t size, used

    def __cinit__(self, size_t size):
        self.memory, self.size = self.allocator.allocate(size), size

    def __dealloc__(self):
        self.allocator.deallocate(self.memory, self.size)

    cdef Block with_room(self, size_t size):
        """This block if `size` bytes are left in it; otherwise a larger one."""
        size += ALIGNMENT
        if self.used + size <= self.size:
            return self
        size = max(size, min(8 * self.size, <size_t>LARGE_PAGE))
        if size > LARGE_PAGE // 8:
            size += -size % LARGE_PAGE
        return Block(size)

    cdef inline void* take(self, size_t size) noexcept nogil:
        size += -size % ALIGNMENT
        self.used += size
        return self.memory + self.used - size

# Containers and housekeeping that both kernels use.

cimport cython
from cpython.bytes cimport PyBytes_FromStringAndSize
from cpython.exc cimport PyErr_CheckSignals
from cython.operator cimport dereference, preincrement
from libc.limits cimport INT_MAX
from libc.math cimport INFINITY, exp, fabs, floor, frexp, ldexp, log
from libc.stdint cimport INT64_MAX, int64_t, uint32_t, uint64_t
from libc.string cimport memcmp, memset
from libcpp.algorithm cimport find, lower_bound, nth_element, sort, stable_sort
from libcpp.list cimport list as linked_list
from libcpp.map cimport map as ordered_map
from libcpp.queue cimport priority_queue
from libcpp.unordered_map cimport unordered_map
from libcpp.utility cimport pair
from libcpp.vector cimport vector

from array import array

from abstractgrammar.limits import check_time
from abstractgrammar.semirings.log_cycles import summed_values

cdef extern from "intrinsics.h" nogil:
    int lowest_bit(uint64_t bits)
    int highest_bit(uint64_t bits)
    void prefetch(const void* address)
    bint is_rare(bint condition)

cdef extern from "large_pages.h" nogil:
    cdef cppclass LargePages[T]:
        T* allocate(size_t count) except +
        void deallocate(T* block, size_t count)

# These repeat numbers from engine/program.py and engine/chart.py.
cdef enum:
    NONE = -1
    GOAL = 0
    WORD = 0
    CATEGORY = 1
    EDGE = 2
    ARC = -1

cdef enum:
    FLOATING = -1  # both ends of an empty component
    WORK_BETWEEN_POLLS = 1 << 20
    PAGE_BITS = 8
    PAGE = 1 << PAGE_BITS


class ChartFull(Exception):
    """The chart would pass the size that it was allowed."""


cdef int refuse() except -1 with gil:
    raise ChartFull


cdef int poll() except -1 with gil:
    PyErr_CheckSignals()
    check_time()
    return 0


cdef inline int spend(int64_t* work, int64_t amount) except -1 nogil:
    """Count work, and now and then let Ctrl-C or a deadline stop it."""
    work[0] += amount
    if work[0] > WORK_BETWEEN_POLLS:
        work[0] = 0
        poll()
    return 0


cdef inline uint64_t bit(int place) noexcept nogil:
    return (<uint64_t>1) << (place & 63)


cdef inline int meet(uint64_t some, uint64_t others) noexcept nogil:
    """1 if two sets of bits share one, else 0. It is for counting without a branch."""
    return (some & others) != 0


cdef inline uint64_t mix(uint64_t seed, uint64_t value) noexcept nogil:
    seed = (seed ^ value) * 0x9E3779B97F4A7C15ULL
    return seed ^ (seed >> 29)


cdef object int_array(vector[int]& numbers):
    return array("i", PyBytes_FromStringAndSize(<char*>numbers.data(), 4 * numbers.size()))


cdef object double_array(vector[double]& numbers):
    return array("d", PyBytes_FromStringAndSize(<char*>numbers.data(), 8 * numbers.size()))


@cython.final
cdef class Groups:
    """Integers grouped by a key: those of `key` lie from start[key] up to start[key + 1]."""

    cdef vector[int] start, members

    cdef inline bint has(self, int key) noexcept nogil:
        return self.start[key] < self.start[key + 1]

    cdef int build(self, int key_count, vector[pair[int, int]]& entries) except -1 nogil:
        cdef size_t i
        cdef int key
        self.start.assign(key_count + 2, 0)
        self.members.resize(entries.size())
        for i in range(entries.size()):
            self.start[entries[i].first + 2] += 1
        for key in range(key_count):
            self.start[key + 2] += self.start[key + 1]
        for i in range(entries.size()):
            key = entries[i].first + 1
            self.members[self.start[key]] = entries[i].second
            self.start[key] += 1
        entries.clear()
        return 0


@cython.final
cdef class PagedMap:
    """An array of NONE, made a page at a time, so that untouched labels cost a parse nothing."""

    cdef vector[int] pages, cells

    def __cinit__(self, int size):
        self.pages.assign((size >> PAGE_BITS) + 1, 0)
        self.cells.assign(PAGE, NONE)

    cdef inline int get(self, int key) noexcept nogil:
        return self.cells[self.pages[key >> PAGE_BITS] + (key & (PAGE - 1))]

    cdef int set(self, int key, int value) except -1 nogil:
        if self.pages[key >> PAGE_BITS] == 0:
            self.cells.resize(self.cells.size() + PAGE, NONE)
            self.pages[key >> PAGE_BITS] = self.cells.size() - PAGE
        self.cells[self.pages[key >> PAGE_BITS] + (key & (PAGE - 1))] = value
        return 0


@cython.final
cdef class Worklist:
    """A first-in, first-out queue that holds each number at most once."""

    cdef vector[int] ring
    cdef vector[char] waiting
    cdef size_t head, size

    def __cinit__(self, int capacity):
        self.ring.resize(capacity)
        self.waiting.assign(capacity, False)

    cdef inline void push(self, int number) noexcept nogil:
        if not self.waiting[number]:
            self.waiting[number] = True
            self.ring[(self.head + self.size) % self.ring.size()] = number
            self.size += 1

    cdef inline int pop(self) noexcept nogil:
        cdef int number = self.ring[self.head]
        self.head = (self.head + 1) % self.ring.size()
        self.size -= 1
        self.waiting[number] = False
        return number


cdef inline int require(bint condition, const char* fault) except -1:
    """Check what Python hands in, since nothing checks the indices that are made of it."""
    if not condition:
        raise ValueError(fault.decode())
    return 0

/* An allocator for big arrays. Large (huge) pages avoid most page faults and TLB misses. */
#include <cstddef>
#include <cstdlib>
#include <memory>
#include <new>

#if defined(__linux__)
#include <sys/mman.h>

template <class T>
struct LargePages {
    using value_type = T;
    static constexpr std::size_t page = std::size_t(1) << 21;

    LargePages() = default;
    template <class U> LargePages(const LargePages<U>&) {}

    T* allocate(std::size_t count) {
        std::size_t size = count * sizeof(T);
        void* block = nullptr;
        if (size < page) block = std::malloc(size);
        else if (posix_memalign(&block, page, size) == 0) madvise(block, size, MADV_HUGEPAGE);
        if (!block) throw std::bad_alloc();
        return static_cast<T*>(block);
    }
    void deallocate(T* block, std::size_t) { std::free(block); }

    template <class U> bool operator==(const LargePages<U>&) const { return true; }
    template <class U> bool operator!=(const LargePages<U>&) const { return false; }
};
#else
template <class T> using LargePages = std::allocator<T>;
#endif

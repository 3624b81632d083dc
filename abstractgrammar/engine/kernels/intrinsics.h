/* The steps that portable C does not express well. */
#include <stdint.h>

#if defined(_MSC_VER)
#include <intrin.h>
static inline int lowest_bit(uint64_t bits) {
    unsigned long place;
    _BitScanForward64(&place, bits);
    return (int)place;
}
static inline int highest_bit(uint64_t bits) {
    unsigned long place;
    _BitScanReverse64(&place, bits);
    return (int)place;
}
static inline void prefetch(const void*) {}
#define is_rare(condition) (condition)
#else
static inline int lowest_bit(uint64_t bits) { return __builtin_ctzll(bits); }
static inline int highest_bit(uint64_t bits) { return 63 - __builtin_clzll(bits); }
static inline void prefetch(const void* address) { __builtin_prefetch(address); }
#define is_rare(condition) __builtin_expect(condition, 0)
#endif

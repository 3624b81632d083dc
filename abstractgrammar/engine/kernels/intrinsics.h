/* The inner steps that portable C does not express well. */
#include <math.h>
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
#else
static inline int lowest_bit(uint64_t bits) { return __builtin_ctzll(bits); }
static inline int highest_bit(uint64_t bits) { return 63 - __builtin_clzll(bits); }
#endif

/* The largest left[k] + right[k] of 64, passing over NaN. Every x86-64 processor has SSE2. */
#if defined(__SSE2__) || defined(_M_X64)
#include <emmintrin.h>
static inline double best_sum_of_64(const double* left, const double* right) {
    __m128d best[4];
    for (int lane = 0; lane < 4; lane++) best[lane] = _mm_set1_pd(-INFINITY);
    for (int k = 0; k < 64; k += 8)
        for (int lane = 0; lane < 4; lane++) {
            __m128d a = _mm_loadu_pd(left + k + 2 * lane), b = _mm_loadu_pd(right + k + 2 * lane);
            best[lane] = _mm_max_pd(_mm_add_pd(a, b), best[lane]);
        }
    __m128d both = _mm_max_pd(_mm_max_pd(best[0], best[1]), _mm_max_pd(best[2], best[3]));
    return _mm_cvtsd_f64(_mm_max_sd(both, _mm_unpackhi_pd(both, both)));
}
#else
static inline double best_sum_of_64(const double* left, const double* right) {
    double best = -INFINITY;
    for (int k = 0; k < 64; k++)
        if (left[k] + right[k] > best) best = left[k] + right[k];
    return best;
}
#endif

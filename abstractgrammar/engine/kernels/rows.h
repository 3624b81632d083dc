/* The loops of relaxation.pxi over rows of log weights, two places at a time.

   Each may run one place past `count`. Every row ends in a place that holds -inf, so that this
   changes nothing. */
#define ROW_PADDING 1

#if defined(__SSE2__) && !defined(PORTABLE_KERNELS)
#include <emmintrin.h>

static inline void raise_to_sums(double* best, const double* some, const double* more, int count) {
    for (int i = 0; i < count; i += 2) {
        __m128d sum = _mm_add_pd(_mm_loadu_pd(some + i), _mm_loadu_pd(more + i));
        _mm_storeu_pd(best + i, _mm_max_pd(sum, _mm_loadu_pd(best + i)));
    }
}

/* Returns whether any place was raised. */
static inline int raise_to_shifted(double* best, const double* some, double shift, int count) {
    __m128d raised = _mm_setzero_pd();
    for (int i = 0; i < count; i += 2) {
        __m128d sum = _mm_add_pd(_mm_loadu_pd(some + i), _mm_set1_pd(shift));
        __m128d old = _mm_loadu_pd(best + i);
        raised = _mm_or_pd(raised, _mm_cmpgt_pd(sum, old));
        _mm_storeu_pd(best + i, _mm_max_pd(sum, old));
    }
    return _mm_movemask_pd(raised) != 0;
}
#else
static inline void raise_to_sums(double* best, const double* some, const double* more, int count) {
    for (int i = 0; i < count; i++) {
        double sum = some[i] + more[i];
        best[i] = sum > best[i] ? sum : best[i];
    }
}

static inline int raise_to_shifted(double* best, const double* some, double shift, int count) {
    int raised = 0;
    for (int i = 0; i < count; i++) {
        double sum = some[i] + shift;
        raised |= sum > best[i];
        best[i] = sum > best[i] ? sum : best[i];
    }
    return raised;
}
#endif

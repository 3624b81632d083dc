/* The loops over split points, four at a time. AVX2 is used if the processor turns out to have it.

   Each loop may run up to three places past a join's last split point. One factor is zero there. */
#include <math.h>
#include <stdint.h>

struct Splits {
    int64_t left, right; /* where the two premises' values for the first split point lie */
    int count;           /* the places from there to the last split point */
    int waiting;
};

#define EACH_JOIN for (const Splits* join = joins; join < joins + count; join++)
#define EACH_FOUR for (int k = 0; k < join->count; k += 4)
#define EACH_LANE for (int lane = 0; lane < 4; lane++)
#define JOINS const Splits *joins, int count, const double *rows, const double *columns

namespace portable {

static void best_sums(JOINS, double* totals) {
    EACH_JOIN {
        double best[4] = {-INFINITY, -INFINITY, -INFINITY, -INFINITY};
        EACH_FOUR EACH_LANE {
            double sum = rows[join->left + k + lane] + columns[join->right + k + lane];
            best[lane] = sum > best[lane] ? sum : best[lane]; /* ignores NaN */
        }
        EACH_LANE best[0] = best[lane] > best[0] ? best[lane] : best[0];
        *totals++ = best[0];
    }
}

static void sum_products(JOINS, double* totals) {
    EACH_JOIN {
        double sum[4] = {0, 0, 0, 0};
        EACH_FOUR EACH_LANE {
            sum[lane] += rows[join->left + k + lane] * columns[join->right + k + lane];
        }
        *totals++ = (sum[0] + sum[2]) + (sum[1] + sum[3]);
    }
}

static void share_out(JOINS, const double* shares, double* to_rows, double* to_columns) {
    EACH_JOIN {
        double share = *shares++;
        for (int k = 0; k < join->count; k++) {
            to_rows[join->left + k] += share * columns[join->right + k];
            to_columns[join->right + k] += share * rows[join->left + k];
        }
    }
}

}

#if defined(__GNUC__) && defined(__x86_64__) && !defined(PORTABLE_KERNELS)
#include <immintrin.h>
#define AVX2 __attribute__((target("avx2")))
#define FASTEST(name) (__builtin_cpu_supports("avx2") ? avx2::name : portable::name)

/* These add in the same order as the portable ones, so that all processors give one answer. */
namespace avx2 {

AVX2 static inline __m256d at(const double* values) { return _mm256_loadu_pd(values); }

AVX2 static void best_sums(JOINS, double* totals) {
    EACH_JOIN {
        __m256d best = _mm256_set1_pd(-INFINITY);
        EACH_FOUR {
            best = _mm256_max_pd(at(rows + join->left + k) + at(columns + join->right + k), best);
        }
        __m128d half = _mm_max_pd(_mm256_castpd256_pd128(best), _mm256_extractf128_pd(best, 1));
        *totals++ = _mm_max_sd(half, _mm_unpackhi_pd(half, half))[0];
    }
}

AVX2 static void sum_products(JOINS, double* totals) {
    EACH_JOIN {
        __m256d sum = _mm256_setzero_pd();
        EACH_FOUR sum += at(rows + join->left + k) * at(columns + join->right + k);
        __m128d half = _mm256_castpd256_pd128(sum) + _mm256_extractf128_pd(sum, 1);
        *totals++ = half[0] + half[1];
    }
}

AVX2 static void share_out(JOINS, const double* shares, double* to_rows, double* to_columns) {
    EACH_JOIN {
        __m256d share = _mm256_set1_pd(*shares++);
        EACH_FOUR {
            int64_t left = join->left + k, right = join->right + k;
            _mm256_storeu_pd(to_rows + left, at(to_rows + left) + share * at(columns + right));
            _mm256_storeu_pd(to_columns + right, at(to_columns + right) + share * at(rows + left));
        }
    }
}

}
#else
#define FASTEST(name) portable::name
#endif

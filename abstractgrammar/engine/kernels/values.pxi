# The four kinds of number that the kernels compute with. Each algorithm is written once, for
# the fused type `Value`:
#   double    a log weight, for the best derivation;
#   Scaled    a real that cannot underflow, for sums of weights, and for counts below 2^53;
#   Plain     the same in an ordinary double, which is faster; on overflow or underflow, the pass
#             is repeated with Scaled;
#   Residue   an integer modulo a number below 2^32, for larger counts (Chinese remainder theorem).

cdef struct Scaled:  # mantissa * 2^(600 * scale)
    double mantissa
    int64_t scale

cdef struct Plain:
    double value

cdef struct Residue:
    uint32_t value
    uint32_t modulus

ctypedef fused Value:
    double
    Scaled
    Plain
    Residue

ctypedef fused Real:
    Scaled
    Plain

cdef extern from "<fenv.h>" nogil:
    const int FE_OVERFLOW, FE_UNDERFLOW
    int feclearexcept(int flags)
    int feraiseexcept(int flags)
    int fetestexcept(int flags)

cdef extern from *:
    """
    /* The widest range in which three mantissas multiply safely, so most numbers have scale 0. */
    #define SCALE_DOWN 0x1p-600
    #define SCALE_UP 0x1p600
    #define SMALLEST_MANTISSA 0x1p-300
    #define LARGEST_MANTISSA 0x1p300
    #define LOG_OF_SCALE (600 * 0.693147180559945309417)
    /* Zero and infinity are extreme scales, so that their product is zero and never NaN. */
    #define ZERO_SCALE (-((int64_t)1 << 56))
    #define INFINITE_SCALE ((int64_t)1 << 50)
    #define ROUNDING 1e-14 /* as in semirings/reals.py */
    """
    const double SCALE_DOWN, SCALE_UP
    const double SMALLEST_MANTISSA, LARGEST_MANTISSA, LOG_OF_SCALE, ROUNDING
    const int64_t ZERO_SCALE, INFINITE_SCALE


cdef inline Scaled scaled(double mantissa, int64_t scale) noexcept nogil:
    cdef Scaled result
    result.mantissa, result.scale = mantissa, scale
    return result


cdef inline Value zero_like(Value one) noexcept nogil:
    if Value is double:
        return -INFINITY
    elif Value is Scaled:
        return scaled(0, ZERO_SCALE)
    else:
        one.value = 0
        return one


cdef inline Value times(Value a, Value b) noexcept nogil:
    if Value is double:
        return a + b  # NaN for zero times infinity, which `add` ignores
    elif Value is Scaled:
        return scaled(a.mantissa * b.mantissa, a.scale + b.scale)
    elif Value is Plain:
        a.value *= b.value
        return a
    else:
        a.value = <uint64_t>a.value * b.value % a.modulus
        return a


cdef inline Scaled sum_across_scales(Scaled a, Scaled b) noexcept nogil:
    cdef int _step
    if a.scale < b.scale:
        a, b = b, a
    for _step in range(min(a.scale - b.scale, 4)):  # after four shifts it is negligible
        b.mantissa *= SCALE_DOWN
    return scaled(a.mantissa + b.mantissa, a.scale)


cdef inline void add(Value* total, Value term) noexcept nogil:
    if Value is double:
        total[0] = term if term > total[0] else total[0]
    elif Value is Scaled:
        if total.scale == term.scale:
            total.mantissa += term.mantissa
        elif total.mantissa == 0:
            total[0] = term
        else:
            total[0] = sum_across_scales(total[0], term)
    elif Value is Plain:
        total.value += term.value
    else:
        total.value = (<uint64_t>total.value + term.value) % total.modulus


cdef inline Value normal(Value a) noexcept nogil:
    """Normalise a value, so that products of three can be summed without overflow."""
    if Value is Scaled:
        if a.mantissa == 0:
            return scaled(0, ZERO_SCALE)
        if a.scale > INFINITE_SCALE // 2:
            return scaled(1, INFINITE_SCALE)
        while a.mantissa < SMALLEST_MANTISSA:
            a = scaled(a.mantissa * SCALE_UP, a.scale - 1)
        while a.mantissa >= LARGEST_MANTISSA:
            a = scaled(a.mantissa * SCALE_DOWN, a.scale + 1)
    return a


cdef inline Scaled from_log(double log_weight) noexcept nogil:
    if log_weight == -INFINITY:
        return scaled(0, ZERO_SCALE)
    if log_weight == INFINITY:
        return scaled(1, INFINITE_SCALE)
    cdef double scale = floor(log_weight / LOG_OF_SCALE + 0.5)
    return scaled(exp(log_weight - scale * LOG_OF_SCALE), <int64_t>scale)


cdef inline double to_log(Scaled a) noexcept nogil:
    if a.scale == INFINITE_SCALE:
        return INFINITY
    return log(a.mantissa) + a.scale * LOG_OF_SCALE if a.mantissa else -INFINITY


cdef inline void watch_range() noexcept nogil:
    feclearexcept(FE_OVERFLOW | FE_UNDERFLOW)


cdef inline bint has_left_range() noexcept nogil:
    """Whether a double has overflowed or underflowed on this thread since `watch_range`."""
    return fetestexcept(FE_OVERFLOW | FE_UNDERFLOW) != 0


cdef inline Real like(Real kind, Scaled a) noexcept nogil:
    """Convert a normalised `a` to the type of `kind`."""
    if Real is Scaled:
        return a
    else:
        kind.value = a.mantissa
        if (a.scale != 0) & (a.mantissa != 0):
            kind.value *= SCALE_UP if a.scale > 0 else SCALE_DOWN
            if not -1 <= a.scale <= 1:
                feraiseexcept(FE_OVERFLOW)
        return kind


cdef inline Scaled unshifted(Real a, int64_t shift) noexcept nogil:
    """`a` divided by 2^shift, exactly. Only plain numbers are ever shifted."""
    cdef int power
    cdef int64_t scale
    if Real is Scaled:
        return normal(a)
    else:
        a.value = frexp(a.value, &power)
        scale = <int64_t>floor((power - shift) / 600.0 + 0.5)
        return normal(scaled(ldexp(a.value, power - shift - 600 * scale), scale))


cdef inline double ratio(Scaled a, Scaled b) noexcept nogil:
    """The quotient of two normalised numbers. `b` must be finite and not 0."""
    return ldexp(a.mantissa / b.mantissa, 600 * max(-4, min(a.scale - b.scale, 4)))


cdef inline Scaled star(Scaled a) noexcept nogil:
    """1 + a + a^2 + ..., for a normalised `a`: the Kleene star."""
    if a.scale < 0:
        return scaled(1, 0)
    if a.scale == 0 and a.mantissa < 1 - ROUNDING:
        return scaled(1 / (1 - a.mantissa), 0)
    return scaled(1, INFINITE_SCALE)


cdef inline bint gains(double new, double old) noexcept nogil:
    """Whether a log weight is larger than another by more than rounding."""
    return new > old and (old == -INFINITY or new - old > 100 * ROUNDING * max(1.0, fabs(old)))


cdef inline bint relax(double* best, double found, bint is_late) noexcept nogil:
    """A Bellman-Ford step. If it still improves after one round per unknown, it is unbounded."""
    if not (gains(found, best[0]) if is_late else found > best[0]):
        return False
    best[0] = INFINITY if is_late else found
    return True

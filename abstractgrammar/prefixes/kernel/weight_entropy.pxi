# The weight and the entropy of a set of derivations, as a value of the expectation semiring.
#
# The weight is a mantissa with a separate exponent, as in values.pxi. Only the logarithm of the
# mantissa enters `spread`, so the entropy loses no precision when the weight is tiny. Zero is never
# multiplied, so an infinite entropy cannot produce NaN.

from abstractgrammar.prefixes.weight_entropy import Unsolvable

cdef struct WeightEntropy:
    double mantissa
    double spread  # mantissa * (entropy - log(mantissa))
    int64_t scale


cdef inline WeightEntropy zero_value() noexcept nogil:
    """Zero. It has the commonest scale, so that `add_to` usually takes its first branch."""
    return WeightEntropy(0, 0, 0)


cdef inline WeightEntropy value_of(double log_weight, double entropy) noexcept nogil:
    cdef Scaled weight = from_log(log_weight)
    return WeightEntropy(
        weight.mantissa, weight.mantissa * (entropy - log(weight.mantissa)), weight.scale
    )


cdef inline double log_weight_of(WeightEntropy a) noexcept nogil:
    return to_log(scaled(a.mantissa, a.scale))


cdef inline double entropy_of(WeightEntropy a) noexcept nogil:
    return a.spread / a.mantissa + log(a.mantissa)


cdef inline WeightEntropy product(WeightEntropy a, WeightEntropy b) noexcept nogil:
    return WeightEntropy(
        a.mantissa * b.mantissa, a.mantissa * b.spread + a.spread * b.mantissa, a.scale + b.scale
    )


cdef inline WeightEntropy shifted(WeightEntropy a, int step) noexcept nogil:
    """The same value in the next scale up (1) or down (-1)."""
    cdef double factor = SCALE_DOWN if step > 0 else SCALE_UP
    a.mantissa *= factor
    return WeightEntropy(
        a.mantissa, a.spread * factor + step * LOG_OF_SCALE * a.mantissa, a.scale + step
    )


cdef inline WeightEntropy normalised(WeightEntropy a) noexcept nogil:
    """Normalise a positive value, so that products of three can be summed without overflow."""
    while a.mantissa < SMALLEST_MANTISSA:
        a = shifted(a, -1)
    while a.mantissa >= LARGEST_MANTISSA:
        a = shifted(a, 1)
    return a


cdef void add_to_across_scales(WeightEntropy* total, WeightEntropy term) noexcept nogil:
    cdef int _step
    if total.scale < term.scale:
        total[0], term = term, total[0]
    for _step in range(min(total.scale - term.scale, 4)):  # after four shifts it is negligible
        term = shifted(term, 1)
    total.mantissa += term.mantissa
    total.spread += term.spread


cdef inline void add_to(WeightEntropy* total, WeightEntropy term) noexcept nogil:
    """Add `term` to `total`."""
    if total.scale == term.scale:
        total.mantissa += term.mantissa
        total.spread += term.spread
    elif total.mantissa == 0:
        total[0] = term
    else:
        add_to_across_scales(total, term)


cdef int kleene_star(WeightEntropy* loop) except -1 nogil:
    """Replace the value of one pass round a loop by that of any number of passes."""
    cdef WeightEntropy rest = zero_value()
    add_to_across_scales(&rest, normalised(loop[0]))
    if rest.scale or rest.mantissa >= 1 - ROUNDING:
        with gil:
            raise Unsolvable(None)
    cdef double rounds = 1 / (1 - rest.mantissa)
    loop[0] = WeightEntropy(rounds, rest.spread * rounds * rounds, 0)
    return 0

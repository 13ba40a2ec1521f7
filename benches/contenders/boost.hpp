// Boost.Math's forward autodiff, with components as its coefficients. N is the order.
#include <boost/math/differentiation/autodiff.hpp>

using Jet = boost::math::differentiation::detail::fvar<double, N>;

// Boost has no public way to set or read raw coefficients; a jet is just their array.
static_assert(sizeof(Jet) == sizeof(double[N + 1]), "a jet is its coefficients");

static inline Jet jet(double start, const double *rest)
{
    Jet x;
    double *coefficients = reinterpret_cast<double *>(&x);
    coefficients[0] = start;
    for (int k = 0; k < N; ++k) coefficients[k + 1] = rest[k];
    return x;
}

static inline void unpack(const Jet &x, double *a)
{
    for (int k = 0; k <= N; ++k) a[k] = x[k];
}

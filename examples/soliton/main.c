/* Prints x, the series of the KdV equation at t = 0.05, and the soliton 2 sech^2(x - 4t). */
#include <math.h>
#include <stdio.h>

#include "kdv.h"

int main(void)
{
    const double t = 0.05;
    int status = 0;
    for (double x = -4; x <= 4; ++x) {
        const double series = kdv_u(x, t), soliton = 2 / pow(cosh(x - 4 * t), 2);
        printf("%2g %.12f %.12f\n", x, series, soliton);
        status |= fabs(series - soliton) > 1e-8;
    }
    return status;
}

#include <stdio.h>

#include "kernel.h"

int main(void)
{
    const double u[KERNEL_ORDER + 1] = {2, 1, 1, 0};
    double a[KERNEL_ORDER + 1];
    kernel_all(u, a);
    printf("%g %g %g %g\n", a[0], a[1], a[2], a[3]);
    return 0;
}

/* Every name that the C headers of 0.1.0 declare. */
#include <assert.h>
#include <math.h>
#include <string.h>

#include "adomian.h"
#include "adomian.h"
#include "flux.h"
#include "spring.h"

static void kernels(void)
{
    const double u[2] = {1, 5}, d[ADOMIAN_ORDER + 1] = {9, 6, 2};
    double a[3];
    adomian_all(u, d, a);
    assert(a[2] == 31 && adomian_a0(NULL, d) == 9 && adomian_a1(u, d) == 6 && adomian_a2(u, d) == 31);
    adomian_sequence s;
    adomian_sequence_init(&s, d);
    assert(adomian_sequence_push(&s, 1, a) == 0 && adomian_sequence_push(&s, 5, a) == 0 && a[0] == 31);
    assert(adomian_sequence_push(&s, 0, a) != 0);
    const double *const u_rows[2] = {u, u + 1}, *const d_rows[3] = {d, d + 1, d + 2};
    double *const a_rows[3] = {a, a + 1, a + 2};
    adomian_batch(1, u_rows, d_rows, a_rows);
    assert(a[0] == 9 && a[2] == 31);
}

static void formula(void)
{
    const float v[2] = {1, 2}, w[FLUX_ORDER + 1] = {3, 4}, *const v_rows[2] = {v, v + 1}, *const w_rows[2] = {w, w + 1};
    float a[2], *const a_rows[2] = {a, a + 1};
    flux_all(v, w, 0.5f, a);
    assert(a[1] == 5 && flux_a1(v, w, 0.5f) == 5);
    flux_sequence s;
    flux_sequence_init(&s, 0.5f);
    assert(flux_sequence_push(&s, 1, 3, a) == 0 && a[0] == 1.5f);
    flux_batch(1, v_rows, w_rows, 2, a_rows);
    assert(a[1] == 20);
}

static void integrator(void)
{
    double t = 0.25, y[SPRING_DIMENSION] = {0, 2}, series[SPRING_DIMENSION][SPRING_ORDER + 1], states[2][2];
    const double times[2] = {2, 3};
    const spring_control control = {1e-15, 0.5, 1000}, named = {.tol = 2, .max_step = 0, .max_steps = 0L};
    spring_coefficients(0, y, 4, series);
    spring_evaluate(series, 0.25, states[0]);
    assert(fabs(series[0][3] + 8.0 / 6) < 1e-15 && fabs(states[0][0] - sin(0.5)) < 1e-12);
    spring_step(0, y, 0.25, 4);
    assert(spring_integrate(&t, 1, y, NULL, 4) == SPRING_OK);
    assert(spring_sample(&t, 2, times, y, &control, 4, states) == 0 && fabs(states[0][0] - sin(4)) < 1e-12);
    assert(spring_integrate(&t, 4, y, &named, 4) == SPRING_INVALID_CONTROL);
    assert(SPRING_NON_FINITE == 1 && SPRING_STEP_TOO_SMALL == 2 && SPRING_TOO_MANY_STEPS == 3);
    assert(SPRING_INVALID_CONTROL == 4 && SPRING_INVALID_TIMES == 5 && strlen(spring_message(3)) > 0);
}

int main(void)
{
    kernels();
    formula();
    integrator();
    return 0;
}

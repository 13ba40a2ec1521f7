/* 1,200 multiply-adds in twelve independent chains, on BYTES / 8 lanes. */
#if BYTES > 8
typedef double lanes __attribute__((vector_size(BYTES)));
#else
typedef double lanes;
#endif

#define EACH(DO) DO(a) DO(b) DO(c) DO(d) DO(e) DO(f) DO(g) DO(h) DO(i) DO(j) DO(k) DO(l)
#define START(sum) lanes sum = y;
/* The empty statement keeps the chains alive and apart. */
#define ADVANCE(sum) sum = sum * x + y; __asm__ volatile("" : "+v"(sum));

static inline void peak(const double *in, double *out)
{
    const lanes zero = {0}, x = in[0] - zero, y = in[1] - zero;
    EACH(START)
    for (int round = 0; round < 100; ++round) {
        EACH(ADVANCE)
    }
    out[0] = in[0];
}

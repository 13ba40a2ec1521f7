/* Duan's recurrence for Z_{m,k}, as people write it by hand. N is the order. */
static inline void duan(const double *restrict u, const double *restrict d, double *restrict a)
{
    double z[N + 1][N + 1], weighted[N + 1];
    a[0] = d[0];
    for (int m = 1; m <= N; ++m) {
        const double inverse = 1.0 / m;
        weighted[m] = m * u[m - 1];
        z[m][1] = u[m - 1];
        double total = z[m][1] * d[1];
        for (int k = 2; k <= m; ++k) {
            double sum = 0;
            for (int j = 1; j <= m - k + 1; ++j) sum += weighted[j] * z[m - j][k - 1];
            z[m][k] = sum * inverse;
            total += z[m][k] * d[k];
        }
        a[m] = total;
    }
}

/// Duan's recurrence for Z_{m,k}, as people write it by hand.
fn duan(u: &[f64; N], d: &[f64; N + 1], a: &mut [f64; N + 1]) {
    let (mut z, mut weighted) = ([[0.0; N + 1]; N + 1], [0.0; N + 1]);
    a[0] = d[0];
    for m in 1..N + 1 {
        let inverse = 1.0 / m as f64;
        weighted[m] = m as f64 * u[m - 1];
        z[m][1] = u[m - 1];
        let mut total = z[m][1] * d[1];
        for k in 2..m + 1 {
            let mut sum = 0.0;
            for j in 1..m - k + 2 {
                sum += weighted[j] * z[m - j][k - 1];
            }
            z[m][k] = sum * inverse;
            total += z[m][k] * d[k];
        }
        a[m] = total;
    }
}

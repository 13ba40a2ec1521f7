use adomian_macros::adomian;

adomian!();
adomian!(ten);
adomian!(129);
adomian!(3, shceme = horner);
adomian!(3, scheme = honer);
adomian!(3, ty = f32, ty = f64);
adomian!(3, name = fn);
adomian!(40, scheme = expanded);
adomian!(34, ty = f32);
adomian!(3, f = u^2+1);
adomian!(3, f = "1/2u");
adomian!(3, f = "u*v", vars = u, v);
adomian!(3, f = "sin(u)", ty = generic);
adomian!(9, ode = "y' = y(t/2)");
adomian!(9, ode = include_str!("missing.txt"));

fn main() {}

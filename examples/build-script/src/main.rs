//! Calls the kernels that build.rs generated.

include!(concat!(env!("OUT_DIR"), "/cube.rs"));

unsafe extern "C" {
    safe fn cube_all(u: &[f64; 4], a: &mut [f64; 4]);
}

fn from_rust_and_c(u: &[f64; 4]) -> [[f64; 4]; 2] {
    let mut from_c = [0.0; 4];
    cube_all(u, &mut from_c);
    [cube::all(u), from_c]
}

fn main() {
    println!("{:?}", from_rust_and_c(&[2.0, 1.0, 0.0, 0.0]));
}

#[test]
fn both_expand_the_cube_of_two_plus_x() {
    assert_eq!(from_rust_and_c(&[2.0, 1.0, 0.0, 0.0]), [[8.0, 12.0, 6.0, 1.0]; 2]);
}

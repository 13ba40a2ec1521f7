//! Prints A_0..A_10 of exp at u_i = i/16, then the pendulum's state after five seconds.

#![no_std]
#![no_main]

use core::hint::black_box;

use adomian_macros::adomian;
use cortex_m_semihosting::{debug, hprint, hprintln};

adomian!(10, ty = f32);
adomian!(8, name = pendulum, ode = "u'' = -b*sin(u)", params = [b], ty = f32, math = libm);

#[cortex_m_rt::entry]
fn main() -> ! {
    // Hidden from the compiler, so that the work is done on the target.
    let u = black_box(core::array::from_fn(|i| (i + 1) as f32 / 16.0));
    for value in adomian::all(&u, &black_box([1.0; 11])) {
        hprint!("{} ", value);
    }

    let (mut t, mut y) = (0.0, black_box([1.0, 0.0]));
    let outcome = pendulum::integrate(&mut t, 5.0, &mut y, &pendulum::Control::default(), 9.8);
    hprintln!("\n{} {}", y[0], y[1]);
    exit(outcome.map_err(drop))
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    exit(debug::EXIT_FAILURE)
}

fn exit(status: debug::ExitStatus) -> ! {
    loop {
        debug::exit(status);
    }
}

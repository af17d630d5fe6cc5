//! Ctrl-C.
//!
//! Ctrl-C asks the running form to stop. It ends the process only if an earlier one has gone
//! unheeded, or if the process waits for input and so cannot be asked.

use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use thunklab_run::Interrupt;

use super::Exit;

/// Two quick presses must not cost somebody the definitions in a REPL.
const PATIENCE: Duration = Duration::from_millis(500);

static WAITING: Mutex<bool> = Mutex::new(false);
static INTERRUPT: OnceLock<Interrupt> = OnceLock::new();

pub fn catch_ctrl_c(interrupt: Interrupt) {
    INTERRUPT.get_or_init(|| interrupt.clone());
    let mut asked = Instant::now();
    let handler = move || {
        let waiting = lock_waiting();
        if !interrupt.is_raised() {
            asked = Instant::now();
        }
        if *waiting || asked.elapsed() > PATIENCE {
            quit();
        }
        interrupt.raise();
    };
    // This fails if the binary has a handler of its own, which then stays in charge.
    ctrlc::set_handler(handler).ok();
}

/// Runs something that may block on input.
pub fn waiting<T>(read: impl FnOnce() -> T) -> T {
    *lock_waiting() = true;
    // A Ctrl-C that came just before would go unheeded for as long as the read blocks.
    if INTERRUPT.get().is_some_and(Interrupt::is_raised) {
        quit();
    }
    let result = read();
    *lock_waiting() = false;
    result
}

fn lock_waiting() -> MutexGuard<'static, bool> {
    WAITING.lock().unwrap_or_else(PoisonError::into_inner)
}

fn quit() -> ! {
    std::process::exit(Exit::INTERRUPTED.0.into())
}

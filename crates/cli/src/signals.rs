//! The signals that ask the program to end.

use std::io;
use std::process::{Child, Command};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts::signal::*;
use signal_hook::{flag, low_level};

/// Batch systems warn with SIGUSR1, SIGUSR2 or SIGXCPU before they kill, and SIGALRM ends a wrapper's time limit.
#[cfg(unix)]
const ENDING: &[i32] = &[SIGINT, SIGTERM, SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU, SIGALRM];
#[cfg(not(unix))]
const ENDING: &[i32] = &[SIGINT, SIGTERM];

/// The last signal that came, or 0.
static LAST: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);
static HAD_CTRL_C: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Catches the signals from now on, except those that the program was started to ignore, as by `nohup` or by `&` in a
/// script.
pub(crate) fn catch() -> io::Result<()> {
    let ignored = ignored();
    for &signal in ENDING {
        if ignored >> (signal - 1) & 1 == 1 {
            continue;
        }
        if signal == SIGINT {
            flag::register(signal, Arc::clone(&HAD_CTRL_C))?;
        }
        flag::register_usize(signal, Arc::clone(&LAST), signal as usize)?;
    }
    Ok(())
}

/// The last signal that came.
pub(crate) fn caught() -> Option<i32> {
    match LAST.load(Ordering::SeqCst) {
        0 => None,
        signal => Some(signal as i32),
    }
}

/// Ends the program with `status`. After Ctrl-C it dies of SIGINT instead, since only that ends a shell's loop.
pub(crate) fn exit(status: i32) -> ! {
    if HAD_CTRL_C.load(Ordering::SeqCst) {
        die_of(SIGINT);
    }
    std::process::exit(status)
}

/// Ends the program as if it had never caught `signal`.
pub(crate) fn die_of(signal: i32) -> ! {
    let _ = low_level::emulate_default_handler(signal);
    std::process::exit(1)
}

/// Starts a process that the signals do not reach, since a batch system sends them to every process of a job.
#[cfg(unix)]
pub(crate) fn spawn_sheltered(command: &mut Command) -> io::Result<Child> {
    use nix::sys::signal::{SigSet, SigmaskHow, Signal};

    let ending = ENDING.iter().map(|&signal| Signal::try_from(signal)).collect::<Result<SigSet, _>>()?;
    // A child inherits the mask of the thread that starts it.
    let mask = ending.thread_swap_mask(SigmaskHow::SIG_BLOCK)?;
    let child = command.spawn();
    mask.thread_set_mask()?;
    child
}

/// Starts a process that Ctrl-C does not reach.
#[cfg(windows)]
pub(crate) fn spawn_sheltered(command: &mut Command) -> io::Result<Child> {
    const CREATE_NEW_PROCESS_GROUP: u32 = 0x200;
    std::os::windows::process::CommandExt::creation_flags(command, CREATE_NEW_PROCESS_GROUP).spawn()
}

/// The ignored signals, of which the first is the lowest bit.
#[cfg(target_os = "linux")]
fn ignored() -> u64 {
    procfs::process::Process::myself().and_then(|process| process.status()).map_or(0, |status| status.sigign)
}

/// Only unsafe code could ask here. But `nohup` shows itself by taking standard error away from the terminal.
#[cfg(all(unix, not(target_os = "linux")))]
fn ignored() -> u64 {
    if io::IsTerminal::is_terminal(&io::stderr()) { 0 } else { 1 << (SIGHUP - 1) }
}

#[cfg(not(unix))]
fn ignored() -> u64 {
    0
}

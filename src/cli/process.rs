//! How the process ends when it cannot end by returning: on a signal, or when memory runs out.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::base::files::output;
use crate::base::memory;

/// Makes Ctrl+C, a request to terminate and a hang-up remove the unfinished files, and exit with 130.
pub fn end_tidily_on_signals() {
    const INTERRUPTED: i32 = 130;
    keeping_hang_ups_ignored(|| {
        // If this fails the outputs are still safe, and at worst a temporary file is left behind.
        let _ = ctrlc::set_handler(|| {
            let _no_new_drafts = output::remove_temporary_files();
            exit_at_once(INTERRUPTED);
        });
    });
}

/// `nohup` protects a run by ignoring SIGHUP before it starts, and installing a handler would undo that.
#[cfg(unix)]
fn keeping_hang_ups_ignored(install_handlers: impl FnOnce()) {
    // SAFETY: ignoring a signal runs no code of ours, and all zeros are a valid `sigaction` to be filled in.
    let was_ignored = unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(libc::SIGHUP, std::ptr::null(), &mut action);
        action.sa_sigaction == libc::SIG_IGN
    };
    install_handlers();
    if was_ignored {
        // SAFETY: as above.
        unsafe { libc::signal(libc::SIGHUP, libc::SIG_IGN) };
    }
}

#[cfg(not(unix))]
fn keeping_hang_ups_ignored(install_handlers: impl FnOnce()) {
    install_handlers();
}

/// The system's allocator, but where Rust would abort for lack of memory, this prints an error and exits with 1. Jobs
/// reserve their large buffers beforehand; this is for all the rest.
pub struct Allocator;

// SAFETY: every call is passed on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Allocator {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        checked(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, address: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        checked(unsafe { System.realloc(address, layout, size) }, size)
    }

    #[inline]
    unsafe fn dealloc(&self, address: *mut u8, layout: Layout) {
        unsafe { System.dealloc(address, layout) }
    }
}

#[inline]
fn checked(address: *mut u8, bytes: usize) -> *mut u8 {
    if address.is_null() && !memory::expects_failure() {
        exit_for_lack_of(bytes);
    }
    address
}

/// Nothing here allocates. Of several threads that run out at once, the first speaks and the others wait.
#[cold]
fn exit_for_lack_of(bytes: usize) -> ! {
    static IS_EXITING: AtomicBool = AtomicBool::new(false);
    while IS_EXITING.swap(true, Relaxed) {
        std::thread::sleep(std::time::Duration::from_secs(1));
    }
    let mebibytes = bytes.div_ceil(1 << 20);
    let _ = writeln!(
        io::stderr(),
        "error: there is not enough memory: it ran out when {mebibytes} MiB more were needed"
    );
    output::try_to_remove_temporary_files();
    exit_at_once(1)
}

/// The usual exit would run the graphics driver's clean-up while other threads still use the driver.
fn exit_at_once(code: i32) -> ! {
    // SAFETY: this only ends the process.
    #[cfg(unix)]
    unsafe {
        libc::_exit(code)
    }
    #[cfg(not(unix))]
    std::process::exit(code)
}

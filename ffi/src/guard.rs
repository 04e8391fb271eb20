//! The boundary that no panic crosses.

use crate::failure::Result;
use crate::status::{SPADEC_OK, spadec_error, spadec_status};

/// Runs the body of an exported function. `error` is written last, so it may overlap anything.
pub(crate) unsafe fn guard(
    error: *mut spadec_error,
    work: impl FnOnce() -> Result,
) -> spadec_status {
    #[cfg(feature = "std")]
    let work = || silent::catch(work);
    work().map_or_else(|failure| failure.report(error), |()| SPADEC_OK)
}

/// Rust prints a panic before anyone can catch it, unless a hook says otherwise.
#[cfg(feature = "std")]
mod silent {
    use crate::failure::{Failure, Result};
    use std::boxed::Box;
    use std::panic::{self, AssertUnwindSafe, PanicHookInfo};
    use std::sync::OnceLock;
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

    type Hook = Box<dyn Fn(&PanicHookInfo<'_>) + Send + Sync>;

    /// Not per thread: a fit's workers count too, and thread-local storage may allocate.
    static RUNNING_CALLS: AtomicUsize = AtomicUsize::new(0);
    /// Other Rust code linked into the host may share the hook, and keeps its own between calls.
    static HOST_HOOK: OnceLock<Hook> = OnceLock::new();

    fn install_hook() -> Hook {
        let host_hook = panic::take_hook();
        // The closure captures nothing, so its box is no allocation.
        panic::set_hook(Box::new(|info| {
            if let (0, Some(hook)) = (RUNNING_CALLS.load(SeqCst), HOST_HOOK.get()) {
                hook(info);
            }
        }));
        host_hook
    }

    pub fn catch(work: impl FnOnce() -> Result) -> Result {
        if !std::thread::panicking() {
            HOST_HOOK.get_or_init(install_hook);
        }
        RUNNING_CALLS.fetch_add(1, SeqCst);
        let result = panic::catch_unwind(AssertUnwindSafe(work));
        RUNNING_CALLS.fetch_sub(1, SeqCst);
        result.unwrap_or_else(|payload| Err(Failure::panic(payload)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::status::*;
    use std::process::Command;

    #[test]
    fn a_panic_becomes_a_status() {
        let mut error = spadec_error {
            patient: 0,
            message: [1; SPADEC_TEXT_CAPACITY],
        };
        let status = unsafe { guard(&mut error, || panic!("boom {}", "é".repeat(400))) };
        let message = unsafe { core::ffi::CStr::from_ptr(error.message.as_ptr()) };
        assert_eq!((status, error.patient), (SPADEC_ERROR_INTERNAL, -1));
        assert!(
            message
                .to_str()
                .unwrap()
                .starts_with("a defect in spadec: boom é")
        );
    }

    #[test]
    fn a_panic_prints_nothing() {
        let output = Command::new(std::env::current_exe().unwrap())
            .args(["a_panic_becomes_a_status", "--nocapture"])
            .output()
            .unwrap();
        assert!(str::from_utf8(&output.stdout).unwrap().contains("1 passed"));
        assert_eq!(str::from_utf8(&output.stderr), Ok(""));
    }
}

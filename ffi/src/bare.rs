//! What a static library without `std` must supply itself.

use core::alloc::{GlobalAlloc, Layout};

/// The core links `alloc`, so an allocator must exist. No exported function reaches it.
struct NoHeap;

// SAFETY: refusing every request is within the contract.
unsafe impl GlobalAlloc for NoHeap {
    unsafe fn alloc(&self, _: Layout) -> *mut u8 {
        core::ptr::null_mut()
    }

    unsafe fn dealloc(&self, _: *mut u8, _: Layout) {}
}

#[global_allocator]
static ALLOCATOR: NoHeap = NoHeap;

/// Without `std` nothing can unwind, so a defect ends in the host's `abort`.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    unsafe extern "C" {
        safe fn abort() -> !;
    }
    abort()
}

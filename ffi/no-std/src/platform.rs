//! All that the program asks of its platform: an arena, a console and a way to stop.

use core::alloc::{GlobalAlloc, Layout};
use core::fmt::{self, Write};
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

#[link(name = "c")]
unsafe extern "C" {
    safe fn putchar(byte: i32) -> i32;
    safe fn exit(status: i32) -> !;
}

const ARENA_BYTES: usize = 64 << 20;
static mut ARENA: [u8; ARENA_BYTES] = [0; ARENA_BYTES];
static USED: AtomicUsize = AtomicUsize::new(0);
static ALLOCATIONS: AtomicUsize = AtomicUsize::new(0);

/// Hands out the arena from its start, and takes nothing back.
struct Bump;

// SAFETY: each request gets a range of its own, with room to align it.
unsafe impl GlobalAlloc for Bump {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.fetch_add(1, Relaxed);
        let bytes = layout.size() + layout.align();
        let claim = |used: usize| used.checked_add(bytes).filter(|&end| end <= ARENA_BYTES);
        USED.fetch_update(Relaxed, Relaxed, claim)
            .map_or(core::ptr::null_mut(), |start| {
                let start = (&raw mut ARENA).cast::<u8>().wrapping_add(start);
                start.wrapping_add(start.align_offset(layout.align()))
            })
    }

    unsafe fn dealloc(&self, _: *mut u8, _: Layout) {}
}

#[global_allocator]
static ALLOCATOR: Bump = Bump;

pub fn allocations() -> usize {
    ALLOCATIONS.load(Relaxed)
}

struct Console;

impl Write for Console {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        if text.bytes().all(|byte| putchar(byte.into()) >= 0) {
            Ok(())
        } else {
            Err(fmt::Error)
        }
    }
}

pub fn say(line: fmt::Arguments<'_>) {
    if writeln!(Console, "{line}").is_err() {
        exit(1);
    }
}

#[panic_handler]
fn panic(info: &core::panic::PanicInfo<'_>) -> ! {
    say(format_args!("{info}"));
    exit(1)
}

//! Opaque handles, on the heap or in the caller's memory. A `*mut T` in C's hands points to a
//! `Slot<T>`, whose tag tells a handle of another type, or one that was overwritten.

use crate::buffer::{Output, Span};
use crate::failure::{Result, require, require_room};

pub(crate) trait Handle: Sized {
    /// What arguments of this type are called.
    const NAME: &'static str;

    /// The FNV-1a hash of the name.
    const TAG: u64 = {
        let (mut hash, mut rest) = (0xcbf2_9ce4_8422_2325_u64, Self::NAME.as_bytes());
        while let [byte, tail @ ..] = rest {
            (hash, rest) = ((hash ^ *byte as u64).wrapping_mul(0x100_0000_01b3), tail);
        }
        hash
    };

    /// The memory that holds a handle wherever it starts.
    const BYTES: usize = size_of::<Slot<Self>>() + align_of::<Slot<Self>>();
}

#[repr(C)]
struct Slot<T> {
    tag: u64,
    on_heap: bool,
    value: T,
}

unsafe fn slot<T: Handle>(handle: *const T) -> Result<*mut Slot<T>> {
    let slot = handle.cast::<Slot<T>>().cast_mut();
    require(!slot.is_null(), T::NAME, "is NULL")?;
    let tagged = slot.is_aligned() && slot.cast::<u64>().read() == T::TAG;
    require(tagged, T::NAME, "is not a live handle of its type")?;
    Ok(slot)
}

pub(crate) unsafe fn get<'a, T: Handle>(handle: *const T) -> Result<&'a T> {
    Ok(&(*slot(handle)?).value)
}

pub(crate) unsafe fn get_mut<'a, T: Handle>(handle: *mut T) -> Result<&'a mut T> {
    Ok(&mut (*slot(handle)?).value)
}

/// The memory of a live handle.
pub(crate) unsafe fn span<T: Handle>(handle: *const T) -> Result<Span> {
    Ok(Span::of(&*slot(handle)?))
}

/// Gives the caller a handle on the heap. `out` is checked before `make` does its work.
#[cfg(feature = "std")]
pub(crate) unsafe fn give<T: Handle>(out: *mut *mut T, make: impl FnOnce() -> Result<T>) -> Result {
    let (out, value) = (Output::single(out, T::NAME)?, make()?);
    // `Box::new` would abort the host if memory has run out.
    let slot = std::alloc::alloc(core::alloc::Layout::new::<Slot<T>>()).cast::<Slot<T>>();
    if slot.is_null() {
        return Err(crate::failure::Failure::out_of_memory());
    }
    slot.write(Slot {
        tag: T::TAG,
        on_heap: true,
        value,
    });
    out.set(0, slot.cast());
    Ok(())
}

#[cfg(feature = "std")]
pub(crate) unsafe fn free<T: Handle>(handle: *mut T) {
    if let Some(slot) = slot(handle).ok().filter(|&slot| (*slot).on_heap) {
        slot.cast::<u64>().write_volatile(0);
        drop(std::boxed::Box::from_raw(slot));
    }
}

/// The caller's memory for a handle that owns nothing, and where to return that handle.
pub(crate) struct Place<T> {
    slot: *mut Slot<T>,
    out: Output<*mut T>,
    span: Span,
    name: &'static str,
}

impl<T: Handle> Place<T> {
    /// `needed` is at least `T::BYTES`.
    pub fn new(
        memory: *mut u8,
        bytes: usize,
        needed: usize,
        name: &'static str,
        out: *mut *mut T,
    ) -> Result<Self> {
        let span = Span::checked(memory, bytes, name)?;
        require_room(bytes, needed, name)?;
        let padding = memory.addr().wrapping_neg() % align_of::<Slot<T>>();
        let slot = memory.wrapping_add(padding).cast();
        let place = Self {
            slot,
            out: Output::single(out, T::NAME)?,
            span,
            name,
        };
        place.keep_apart([Span::checked(out, 1, T::NAME)?])?;
        Ok(place)
    }

    pub fn keep_apart(&self, others: impl IntoIterator<Item = Span>) -> Result {
        others
            .into_iter()
            .try_for_each(|other| self.span.keep_apart(other, self.name))
    }

    /// Ends any handle that lay here, and gives the memory behind it, aligned for numbers.
    pub unsafe fn vacate(&self) -> *mut f64 {
        const { assert!(align_of::<Slot<T>>() >= align_of::<f64>()) };
        self.slot.cast::<u64>().write(0);
        self.slot.add(1).cast()
    }

    pub unsafe fn give(self, value: T) {
        self.slot.write(Slot {
            tag: T::TAG,
            on_heap: false,
            value,
        });
        self.out.set(0, self.slot.cast());
    }
}

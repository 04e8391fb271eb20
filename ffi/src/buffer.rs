//! The caller's arrays. Outputs stay raw pointers and are written last, so they may overlap inputs.

use crate::failure::{Result, require, require_room};
use crate::status::SPADEC_TEXT_CAPACITY;
use core::ffi::c_char;
use core::fmt::{self, Write};

/// A range of addresses.
#[derive(Clone, Copy, Default)]
pub(crate) struct Span {
    start: usize,
    end: usize,
}

impl Span {
    /// Checks all that can be known about `len` elements at `pointer` without reading them.
    pub fn checked<T>(pointer: *const T, len: usize, name: &'static str) -> Result<Self> {
        if len == 0 {
            return Ok(Self::default());
        }
        require(!pointer.is_null(), name, "is NULL")?;
        require(pointer.is_aligned(), name, "is not aligned for its type")?;
        let (start, bytes) = (pointer.addr(), len.saturating_mul(size_of::<T>()));
        let possible = bytes <= isize::MAX as usize && start.checked_add(bytes).is_some();
        require(possible, name, "has a length that no memory could hold")?;
        Ok(Self {
            start,
            end: start + bytes,
        })
    }

    pub fn of<T: ?Sized>(value: &T) -> Self {
        let start = core::ptr::from_ref(value).addr();
        Self {
            start,
            end: start + size_of_val(value),
        }
    }

    pub fn keep_apart(self, other: Self, name: &'static str) -> Result {
        let apart = self.start.max(other.start) >= self.end.min(other.end);
        require(apart, name, "overlaps another argument or its data")
    }
}

pub(crate) unsafe fn input<'a, T>(
    pointer: *const T,
    len: usize,
    name: &'static str,
) -> Result<&'a [T]> {
    Span::checked(pointer, len, name)?;
    Ok(if len == 0 {
        &[]
    } else {
        core::slice::from_raw_parts(pointer, len)
    })
}

/// Checked room for an exact number of results.
pub(crate) struct Output<T> {
    pointer: *mut T,
    len: usize,
    name: &'static str,
}

impl<T> Output<T> {
    pub fn new(pointer: *mut T, capacity: usize, len: usize, name: &'static str) -> Result<Self> {
        Span::checked(pointer, capacity, name)?;
        require_room(capacity, len, name)?;
        Ok(Self { pointer, len, name })
    }

    pub fn single(pointer: *mut T, name: &'static str) -> Result<Self> {
        Self::new(pointer, 1, 1, name)
    }

    /// Room for nothing if the caller passed null.
    pub fn optional(
        pointer: *mut T,
        capacity: usize,
        len: usize,
        name: &'static str,
    ) -> Result<Self> {
        if pointer.is_null() {
            Ok(Self {
                pointer,
                len: 0,
                name,
            })
        } else {
            Self::new(pointer, capacity, len, name)
        }
    }

    pub fn keep_apart(&self, other: Span) -> Result {
        self.span().keep_apart(other, self.name)
    }

    pub fn span(&self) -> Span {
        Span {
            start: self.pointer.addr(),
            end: self.pointer.addr() + self.len * size_of::<T>(),
        }
    }

    /// Does nothing beyond the end.
    pub unsafe fn set(&self, index: usize, value: T) {
        if index < self.len {
            self.pointer.add(index).write(value);
        }
    }

    pub unsafe fn fill(&self, values: impl IntoIterator<Item = T>) {
        values
            .into_iter()
            .take(self.len)
            .enumerate()
            .for_each(|(i, value)| self.set(i, value));
    }
}

/// Copies `values` to the caller's array called `name`, which may overlap them.
pub(crate) unsafe fn copy_out<T: Copy>(
    values: *const [T],
    out: *mut T,
    capacity: usize,
    name: &'static str,
) -> Result {
    Output::new(out, capacity, values.len(), name)?;
    if !values.is_empty() {
        out.copy_from(values.cast(), values.len());
    }
    Ok(())
}

/// A C string on the stack, cut at a character if it is too long.
pub(crate) struct Text {
    bytes: [u8; SPADEC_TEXT_CAPACITY],
    len: usize,
}

impl Text {
    pub fn of(value: &dyn fmt::Display) -> Self {
        let mut text = Self {
            bytes: [0; SPADEC_TEXT_CAPACITY],
            len: 0,
        };
        // The only error is a full buffer.
        let _ = write!(text, "{value}");
        text
    }

    pub unsafe fn copy_to(&self, out: *mut c_char) {
        out.copy_from(self.bytes.as_ptr().cast(), self.len + 1);
    }
}

impl Write for Text {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for character in text.chars() {
            let room = &mut self.bytes[self.len..SPADEC_TEXT_CAPACITY - 1];
            self.len += character
                .encode_utf8(room.get_mut(..character.len_utf8()).ok_or(fmt::Error)?)
                .len();
        }
        Ok(())
    }
}

/// Hands over a warning or a caution. Either output may be null.
pub(crate) unsafe fn notice_out(
    (number, sentence): (i32, &dyn fmt::Display),
    code: *mut i32,
    text: *mut c_char,
    capacity: usize,
) -> Result {
    let (code, sentence) = (Output::optional(code, 1, 1, "code")?, Text::of(sentence));
    let text = Output::optional(text, capacity, sentence.len + 1, "text")?;
    text.fill(sentence.bytes.iter().map(|&byte| byte as c_char));
    code.set(0, number);
    Ok(())
}

/// Writes a sentence or a name, cut to SPADEC_TEXT_CAPACITY. `text` may be null.
pub(crate) unsafe fn text_out(
    value: &dyn fmt::Display,
    text: *mut c_char,
    capacity: usize,
) -> Result {
    notice_out((0, value), core::ptr::null_mut(), text, capacity)
}

#[cfg(feature = "std")]
pub(crate) unsafe fn text_in<'a>(text: *const c_char, name: &'static str) -> Result<&'a str> {
    require(!text.is_null(), name, "is NULL")?;
    let text = core::ffi::CStr::from_ptr(text).to_str();
    text.map_err(|_| crate::failure::Failure::argument(name, "is not UTF-8"))
}

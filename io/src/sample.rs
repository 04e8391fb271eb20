//! The number types that files store, and their decoding.

use crate::Voxels;
use crate::error::{Fault, Result};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sample {
    U8,
    I8,
    U16,
    I16,
    U32,
    I32,
    U64,
    I64,
    F32,
    F64,
}

/// Evaluates `$body` with `$stored` as the Rust type of a sample, and `$variant` as the
/// constructor of the `Voxels` that hold it.
macro_rules! with_type {
    ($sample:expr, $stored:ident, $variant:ident => $body:expr) => {
        with_type!($sample, $stored, $variant, $body,
            U8 u8 U8, I8 i8 I16, U16 u16 U16, I16 i16 I16, U32 u32 F64,
            I32 i32 I32, U64 u64 F64, I64 i64 F64, F32 f32 F32, F64 f64 F64)
    };
    ($sample:expr, $stored:ident, $variant:ident, $body:expr, $($name:ident $type:ident $held:ident),*) => {
        match $sample {
            $(Sample::$name => {
                type $stored = $type;
                let $variant = Voxels::$held;
                $body
            })*
        }
    };
}

impl Sample {
    pub fn bytes(self) -> usize {
        with_type!(self, Stored, _variant => size_of::<Stored>())
    }

    pub fn is_integer(self) -> bool {
        !matches!(self, Self::F32 | Self::F64)
    }

    /// The value of the little-endian sample at the start of `bytes`.
    pub fn value(self, bytes: &[u8]) -> f64 {
        with_type!(self, Stored, _variant => {
            bytes.first_chunk().map_or(f64::NAN, |&first| Stored::from_le_bytes(first) as _)
        })
    }

    /// Gathers the `count` little-endian samples that `feed` hands over in pieces.
    pub fn collect(
        self,
        count: usize,
        feed: impl FnOnce(&mut Sink) -> Result<()>,
    ) -> Result<Voxels> {
        with_type!(self, Stored, variant => {
            let mut values = Vec::new();
            feed(&mut |bytes| {
                let (samples, _) = bytes.as_chunks();
                grow(&mut values, samples.len(), count)?;
                extend(&mut values, samples, |sample| Stored::from_le_bytes(sample) as _);
                Ok(())
            })?;
            Ok(variant(values))
        })
    }
}

/// Receives whole little-endian samples, in the order of the file.
pub type Sink<'a> = dyn FnMut(&[u8]) -> Result<()> + 'a;

fn extend<S: Copy, T>(values: &mut Vec<T>, samples: &[S], decode: impl Fn(S) -> T) {
    values.extend(samples.iter().copied().map(decode));
}

/// Makes room for `more` items. Memory follows the data that has arrived, not the header's promise,
/// and never exceeds `total`.
pub fn grow<T>(values: &mut Vec<T>, more: usize, total: usize) -> Result<()> {
    let needed = values.len() + more;
    if needed > values.capacity() {
        let capacity = needed.saturating_mul(2).min(total).max(needed);
        values.try_reserve_exact(capacity - values.len())?;
    }
    Ok(())
}

pub fn swap_byte_order(bytes: &mut [u8], sample_bytes: usize) {
    fn swap<const N: usize>(bytes: &mut [u8]) {
        for sample in bytes.as_chunks_mut::<N>().0 {
            sample.reverse();
        }
    }
    match sample_bytes {
        2 => swap::<2>(bytes),
        4 => swap::<4>(bytes),
        8 => swap::<8>(bytes),
        _ => {}
    }
}

/// Zeroes that take up memory only once they are written to.
pub fn zeroed(length: usize) -> Result<Vec<u8>> {
    bytemuck::try_zeroed_vec(length).map_err(|()| Fault::out_of_memory())
}

//! NumPy's arrays, read where they lie through `__array_interface__`, which every release of NumPy
//! has and the stable ABI can reach.

use std::array::from_fn;
use std::collections::TryReserveError;

use bytemuck::Pod;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;
use spadec::{Volume, Voxels};

use crate::errors::invalid;

/// Elements that are compared at once.
const BLOCK: usize = 512;

#[derive(Clone, Copy)]
enum Kind {
    U8,
    I16,
    U16,
    I32,
    F32,
    F64,
}

/// An array of up to three dimensions.
pub struct Array {
    /// Keeps the memory alive.
    _owner: Py<PyAny>,
    kind: Kind,
    /// Of the element that lies lowest in memory.
    address: usize,
    /// Elements from there to the highest, gaps included.
    span: usize,
    first: usize,
    pub shape: [usize; 3],
    strides: [isize; 3],
}

/// Evaluates `$body` with `$data` bound to the array's span, and `$variant` to its owned form.
macro_rules! typed {
    ($array:expr, $data:ident, $variant:ident => $body:expr) => {
        typed!($array, $data, $variant, $body, U8 u8, I16 i16, U16 u16, I32 i32, F32 f32, F64 f64)
    };
    ($array:expr, $data:ident, $variant:ident, $body:expr, $($name:ident $type:ty),*) => {
        match $array.kind {
            $(Kind::$name => {
                // SAFETY: `Array::of` found that the span holds aligned elements of this type, for
                // which any bits are valid, in one allocation that `_owner` keeps. As with NumPy's
                // own functions, another thread must not write to it meanwhile.
                let $data = unsafe {
                    std::slice::from_raw_parts($array.address as *const $type, $array.span)
                };
                let $variant = spadec_io::Voxels::$name;
                $body
            })*
        }
    };
}

impl Array {
    /// `array` is a `numpy.ndarray` in the machine's byte order.
    pub fn of(array: &Bound<'_, PyAny>) -> PyResult<Self> {
        let py = array.py();
        let interface = array.getattr(intern!(py, "__array_interface__"))?;
        let name = interface.get_item(intern!(py, "typestr"))?;
        let (kind, size) = match name.extract::<&str>()?.get(1..) {
            Some("u1" | "b1") => (Kind::U8, 1),
            Some("i2") => (Kind::I16, 2),
            Some("u2") => (Kind::U16, 2),
            Some("i4") => (Kind::I32, 4),
            Some("f4") => (Kind::F32, 4),
            Some("f8") => (Kind::F64, 8),
            _ => return Err(invalid(format!("voxels cannot have the type {name}"))),
        };
        let (address, _): (usize, bool) = interface.get_item(intern!(py, "data"))?.extract()?;
        let lengths: Vec<usize> = array.getattr(intern!(py, "shape"))?.extract()?;
        let steps: Vec<isize> = array.getattr(intern!(py, "strides"))?.extract()?;
        let shape = from_fn(|axis| lengths.get(axis).copied().unwrap_or(1));
        let steps: [isize; 3] = from_fn(|axis| if shape[axis] > 1 { steps[axis] } else { 0 });
        let aligned = address.is_multiple_of(size)
            && (steps.iter()).all(|step| step.unsigned_abs().is_multiple_of(size));
        if lengths.len() > 3 || shape.contains(&0) || !aligned {
            return Err(invalid(
                "an array is empty, not aligned or of more than three dimensions",
            ));
        }
        let strides = steps.map(|step| step / size as isize);
        let reach = |axis: usize| strides[axis].unsigned_abs() * (shape[axis] - 1);
        let first = (0..3).filter(|&it| strides[it] < 0).map(reach).sum();
        Ok(Self {
            _owner: array.clone().unbind(),
            kind,
            address: address - first * size,
            span: 1 + (0..3).map(reach).sum::<usize>(),
            first,
            shape,
            strides,
        })
    }

    pub fn volume(&self) -> Result<Volume<'_>, spadec::Error> {
        let voxels: Voxels = typed!(self, data, _variant => data.into());
        Volume::strided(voxels, self.shape, self.strides, self.first)
    }

    /// The value of all elements that are not 0, if there are any and they have one.
    #[allow(clippy::useless_conversion, reason = "one of the types is f64")]
    pub fn only_value(&self) -> Option<f64> {
        typed!(self, data, _variant => self.only(data).map(f64::from))
    }

    fn only<T: Pod + PartialEq>(&self, data: &[T]) -> Option<T> {
        let (zero, mut value) = (T::zeroed(), None);
        let mut is_plain = |run: &[T]| {
            let bytes: &[u8] = bytemuck::cast_slice(run);
            if bytes.iter().fold(0, |seen, byte| seen | byte) == 0 {
                return true;
            }
            value = value.or_else(|| run.iter().copied().find(|&it| it != zero));
            let value = value.unwrap_or(zero);
            let others = |seen, &it| seen | u8::from((it != zero) & (it != value));
            run.iter().fold(0, others) == 0
        };
        let mut axes = [0, 1, 2];
        axes.sort_by_key(|&axis| self.strides[axis].unsigned_abs());
        // Axes join a run of neighbouring elements for as long as they leave no gap.
        let (mut run, mut lengths) = (1, self.shape);
        for axis in axes {
            if self.strides[axis].unsigned_abs() == run {
                run *= std::mem::replace(&mut lengths[axis], 1);
            }
        }
        let [a, b, c] = axes.map(|axis| (lengths[axis], self.strides[axis].unsigned_abs()));
        for start in (0..c.0).flat_map(|k| (0..b.0).map(move |j| k * c.1 + j * b.1)) {
            for i in 0..a.0 {
                (data[start + i * a.1..][..run].chunks(BLOCK))
                    .all(&mut is_plain)
                    .then_some(())?;
            }
        }
        value
    }

    /// A copy whose first axis runs fastest.
    pub fn gathered(&self) -> Result<spadec_io::Voxels, TryReserveError> {
        typed!(self, data, variant => self.gather(data).map(variant))
    }

    fn gather<T: Copy>(&self, data: &[T]) -> Result<Vec<T>, TryReserveError> {
        let [width, height, depth] = self.shape.map(|length| length as isize);
        let [along, across, through] = self.strides;
        let mut copy = Vec::new();
        copy.try_reserve_exact(self.shape.iter().product())?;
        for (j, k) in (0..depth).flat_map(|k| (0..height).map(move |j| (j, k))) {
            let start = self.first as isize + j * across + k * through;
            copy.extend((0..width).map(|i| data[(start + i * along) as usize]));
        }
        Ok(copy)
    }

    /// The elements of a 1-D array of doubles.
    pub fn numbers(array: &Bound<'_, PyAny>) -> PyResult<Vec<f64>> {
        if array.len()? == 0 {
            return Ok(Vec::new());
        }
        match Self::of(array)?.gathered() {
            Ok(spadec_io::Voxels::F64(numbers)) => Ok(numbers),
            Ok(_) => Err(invalid("points must be of the type float64")),
            Err(error) => Err(pyo3::exceptions::PyMemoryError::new_err(error.to_string())),
        }
    }
}

/// For `numpy.frombuffer`.
pub fn buffer<'py, T: Pod>(py: Python<'py>, values: &[T]) -> PyResult<Bound<'py, PyByteArray>> {
    let bytes: &[u8] = bytemuck::cast_slice(values);
    PyByteArray::new_with(py, bytes.len(), |room| {
        room.copy_from_slice(bytes);
        Ok(())
    })
}

//! The core's errors and the interface's own, in one type that heap-free calls can return.

use crate::buffer::Text;
use crate::status::*;
use core::fmt;
use spadec::ErrorKind;

pub(crate) type Result<T = ()> = core::result::Result<T, Failure>;

pub(crate) struct Failure {
    cause: Cause,
    patient: Option<usize>,
}

enum Cause {
    Core(spadec::Error),
    Argument {
        name: &'static str,
        problem: &'static str,
    },
    TooSmall {
        name: &'static str,
        given: usize,
        needed: usize,
    },
    /// No kind is the system's refusal of a file.
    #[cfg(feature = "std")]
    Worded(Option<ErrorKind>, std::string::String),
    #[cfg(feature = "std")]
    OutOfMemory,
    #[cfg(feature = "std")]
    Panic(std::boxed::Box<dyn core::any::Any + Send>),
}

pub(crate) fn require(holds: bool, name: &'static str, problem: &'static str) -> Result {
    if holds {
        Ok(())
    } else {
        Err(Failure::argument(name, problem))
    }
}

pub(crate) fn require_room(given: usize, needed: usize, name: &'static str) -> Result {
    if given >= needed {
        Ok(())
    } else {
        Err(Failure::of(Cause::TooSmall {
            name,
            given,
            needed,
        }))
    }
}

impl Failure {
    fn of(cause: Cause) -> Self {
        Self {
            cause,
            patient: None,
        }
    }

    pub fn argument(name: &'static str, problem: &'static str) -> Self {
        Self::of(Cause::Argument { name, problem })
    }

    pub fn past_the_end() -> Self {
        Self::argument("index", "is past the end")
    }

    /// Fills `error`, if there is one, and gives the status.
    pub unsafe fn report(&self, error: *mut spadec_error) -> spadec_status {
        if !error.is_null() {
            let patient = self.patient.map_or(-1, |patient| patient as i64);
            (&raw mut (*error).patient).write_unaligned(patient);
            Text::of(self).copy_to((&raw mut (*error).message).cast());
        }
        self.status()
    }

    fn status(&self) -> spadec_status {
        match &self.cause {
            Cause::Core(error) => status_of(error.kind()),
            #[cfg(feature = "std")]
            Cause::Worded(kind, _) => kind.map_or(SPADEC_ERROR_FILE, status_of),
            Cause::Argument { .. } => SPADEC_ERROR_INVALID_ARGUMENT,
            Cause::TooSmall { .. } => SPADEC_ERROR_BUFFER_TOO_SMALL,
            #[cfg(feature = "std")]
            Cause::OutOfMemory => SPADEC_ERROR_OUT_OF_MEMORY,
            #[cfg(feature = "std")]
            Cause::Panic(_) => SPADEC_ERROR_INTERNAL,
        }
    }
}

fn status_of(kind: ErrorKind) -> spadec_status {
    match kind {
        ErrorKind::InvalidArgument => SPADEC_ERROR_INVALID_ARGUMENT,
        ErrorKind::InvalidData => SPADEC_ERROR_INVALID_DATA,
        ErrorKind::DamagedModel => SPADEC_ERROR_DAMAGED_MODEL,
        ErrorKind::NewerModel => SPADEC_ERROR_NEWER_MODEL,
        ErrorKind::BufferTooSmall => SPADEC_ERROR_BUFFER_TOO_SMALL,
        ErrorKind::OverBudget => SPADEC_ERROR_OVER_BUDGET,
        ErrorKind::OutOfMemory => SPADEC_ERROR_OUT_OF_MEMORY,
        ErrorKind::Cancelled => SPADEC_ERROR_CANCELLED,
        ErrorKind::Numerical => SPADEC_ERROR_NUMERICAL,
        _ => SPADEC_ERROR_INTERNAL,
    }
}

#[cfg(feature = "std")]
impl Failure {
    pub fn out_of_memory() -> Self {
        Self::of(Cause::OutOfMemory)
    }

    pub fn worded(kind: Option<ErrorKind>, message: impl fmt::Display) -> Self {
        Self::of(Cause::Worded(kind, std::format!("{message}")))
    }

    pub fn panic(payload: std::boxed::Box<dyn core::any::Any + Send>) -> Self {
        Self::of(Cause::Panic(payload))
    }

    pub fn of_patient(self, patient: usize) -> Self {
        Self {
            patient: Some(patient),
            ..self
        }
    }
}

impl From<spadec::Error> for Failure {
    fn from(error: spadec::Error) -> Self {
        Self {
            patient: error.patient(),
            cause: Cause::Core(error),
        }
    }
}

#[cfg(feature = "std")]
impl From<spadec::SettingError> for Failure {
    fn from(error: spadec::SettingError) -> Self {
        Self::worded(Some(ErrorKind::InvalidArgument), error)
    }
}

#[cfg(feature = "files")]
impl From<spadec_io::Failure> for Failure {
    fn from(failure: spadec_io::Failure) -> Self {
        Self {
            patient: failure.patient(),
            ..Self::worded(failure.kind(), failure)
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.cause {
            Cause::Core(error) => error.fmt(f),
            #[cfg(feature = "std")]
            Cause::Worded(_, message) => f.write_str(message),
            Cause::Argument { name, problem } => write!(f, "`{name}` {problem}"),
            Cause::TooSmall {
                name,
                given,
                needed,
            } => {
                write!(f, "`{name}` has room for {given} where {needed} are needed")
            }
            #[cfg(feature = "std")]
            Cause::OutOfMemory => f.write_str("out of memory"),
            #[cfg(feature = "std")]
            Cause::Panic(payload) => {
                let owned = payload
                    .downcast_ref::<std::string::String>()
                    .map(|text| &text[..]);
                let text = owned.or(payload.downcast_ref::<&str>().copied());
                write!(
                    f,
                    "a defect in spadec: {}",
                    text.unwrap_or("no description")
                )
            }
        }
    }
}

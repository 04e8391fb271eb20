//! Why work on a whole cohort, a table or a model file ended.

use spadec::ErrorKind;
use std::fmt;

/// The end of a whole piece of work. What is wrong with single patients is in
/// [`Job::problems`](crate::Job::problems).
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Failure {
    kind: Option<ErrorKind>,
    message: String,
    patient: Option<usize>,
}

impl Failure {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self {
            kind: Some(kind),
            ..Self::of_file(message)
        }
    }

    pub(crate) fn of_file(message: impl Into<String>) -> Self {
        Self {
            kind: None,
            message: message.into(),
            patient: None,
        }
    }

    pub(crate) fn about(self, subject: impl fmt::Display) -> Self {
        let message = format!("{subject}: {}", self.message);
        Self { message, ..self }
    }

    pub(crate) fn of_patient(self, patient: Option<usize>) -> Self {
        Self { patient, ..self }
    }

    /// The sort of failure, or `None` if the system could not open, read or write a file.
    pub fn kind(&self) -> Option<ErrorKind> {
        self.kind
    }

    /// The place in the table, from 0, of the first patient at fault.
    pub fn patient(&self) -> Option<usize> {
        self.patient
    }
}

impl From<spadec::Error> for Failure {
    fn from(error: spadec::Error) -> Self {
        Self::new(error.kind(), error.to_string()).of_patient(error.patient())
    }
}

impl From<crate::error::Fault> for Failure {
    fn from(fault: crate::error::Fault) -> Self {
        Self::new(ErrorKind::InvalidData, fault.0)
    }
}

impl From<std::io::Error> for Failure {
    fn from(error: std::io::Error) -> Self {
        match error.kind() {
            std::io::ErrorKind::NotFound => Self::of_file("there is no such file or folder"),
            std::io::ErrorKind::OutOfMemory => Self::new(ErrorKind::OutOfMemory, "out of memory"),
            _ => Self::of_file(error.to_string()),
        }
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Failure {}

//! The one error type. It never allocates, so heap-free extraction can return it.

use core::fmt;

pub(crate) type Result<T> = core::result::Result<T, Error>;

/// What sort of thing went wrong, for callers that act on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An option or a length that can never be right.
    InvalidArgument,
    /// Images or points that cannot be used.
    InvalidData,
    /// Bytes that are not an intact model.
    DamagedModel,
    /// A model saved by a later version.
    NewerModel,
    /// A workspace that is too short.
    BufferTooSmall,
    /// The work would exceed [`Options::memory_budget`](crate::Options::memory_budget).
    OverBudget,
    /// The allocator refused a request.
    OutOfMemory,
    /// The progress callback asked to stop.
    Cancelled,
    /// A computation broke down on valid input.
    Numerical,
}

/// A failure. Its `Display` text states the cause; [`Error::patient`] says whose it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Error {
    cause: Cause,
    patient: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cause {
    Argument(&'static str),
    Data(&'static str),
    Damaged(&'static str),
    Numerical(&'static str),
    Dimension {
        found: usize,
        expected: usize,
    },
    TinyRoi {
        sites: usize,
        needed: usize,
    },
    ThinRoi {
        sites: usize,
        needed: usize,
        voxels: usize,
        lost: f64,
        /// The lattice's, and one that would do.
        spacings: [f64; 2],
    },
    TinyDomain {
        sites: usize,
        needed: usize,
    },
    HugeRoi {
        cells: f64,
        limit: usize,
    },
    BasisSize {
        asked: usize,
        least: usize,
        most: usize,
    },
    NewerModel {
        found: u64,
        newest: u64,
    },
    NewerSection,
    /// A setting that was changed, and means nothing in the frame of this name.
    OtherFrame {
        setting: &'static str,
        frame: &'static str,
    },
    Workspace {
        given: usize,
        needed: usize,
    },
    OverBudget {
        needed: usize,
        budget: usize,
    },
    OutOfMemory {
        bytes: usize,
    },
    Cancelled,
}

impl Error {
    /// The sort of failure.
    pub fn kind(&self) -> ErrorKind {
        match self.cause {
            Cause::Argument(_) | Cause::BasisSize { .. } | Cause::OtherFrame { .. } => {
                ErrorKind::InvalidArgument
            }
            Cause::Data(_)
            | Cause::Dimension { .. }
            | Cause::TinyRoi { .. }
            | Cause::ThinRoi { .. }
            | Cause::TinyDomain { .. }
            | Cause::HugeRoi { .. } => ErrorKind::InvalidData,
            Cause::Damaged(_) => ErrorKind::DamagedModel,
            Cause::Numerical(_) => ErrorKind::Numerical,
            Cause::NewerModel { .. } | Cause::NewerSection => ErrorKind::NewerModel,
            Cause::Workspace { .. } => ErrorKind::BufferTooSmall,
            Cause::OverBudget { .. } => ErrorKind::OverBudget,
            Cause::OutOfMemory { .. } => ErrorKind::OutOfMemory,
            Cause::Cancelled => ErrorKind::Cancelled,
        }
    }

    /// The position in the cohort, from 0, of the patient at fault, if one is.
    pub fn patient(&self) -> Option<usize> {
        self.patient
    }

    pub(crate) fn of_patient(self, patient: usize) -> Self {
        Self {
            patient: Some(patient),
            ..self
        }
    }
}

impl From<Cause> for Error {
    fn from(cause: Cause) -> Self {
        Self {
            cause,
            patient: None,
        }
    }
}

pub(crate) fn require(holds: bool, otherwise: Cause) -> Result<()> {
    if holds { Ok(()) } else { Err(otherwise.into()) }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MB: usize = 1_000_000;
        match self.cause {
            Cause::Argument(text) | Cause::Data(text) => f.write_str(text),
            Cause::Damaged(text) => write!(f, "the model is damaged or is no spadec model: {text}"),
            Cause::Numerical(text) => write!(f, "the computation broke down: {text}"),
            Cause::Dimension { found, expected } => {
                write!(
                    f,
                    "the data have {found} dimensions where {expected} are expected"
                )
            }
            Cause::TinyRoi { sites, needed } => {
                let plural = if sites == 1 { "" } else { "s" };
                write!(
                    f,
                    "the ROI is too small: it has {sites} site{plural} and needs at least {needed}"
                )
            }
            Cause::ThinRoi {
                sites,
                needed,
                voxels,
                lost,
                spacings,
            } => {
                let [own, finer] = spacings.map(|it| Rounded(it, 3));
                write!(
                    f,
                    "{}, because its {voxels} voxels are too thin or too few for a lattice of {own} mm, and {}% of them are lost between the sites; fit with `spacing = {finer}` to keep it, or with `frame = \"lesion\"`",
                    Self::from(Cause::TinyRoi { sites, needed }),
                    (100.0 * lost + 0.5) as u32
                )
            }
            Cause::TinyDomain { sites, needed } => {
                write!(
                    f,
                    "there are too few distinct sites: {sites}, where at least {needed} are needed"
                )
            }
            Cause::HugeRoi { cells, limit } => write!(
                f,
                "the ROI spans {} lattice cells and the limit is {limit}; check the unit of length and the spacing",
                cells as u64
            ),
            Cause::BasisSize { asked, least, most } => {
                write!(
                    f,
                    "basis size {asked} is out of range: these sites allow {least} to {most}"
                )
            }
            Cause::NewerModel { found, newest } => write!(
                f,
                "the model has format version {found} and this spadec reads up to {newest}; use a newer spadec"
            ),
            Cause::NewerSection => f.write_str(
                "the model holds a section that this spadec does not know; use a newer spadec",
            ),
            Cause::OtherFrame { setting, frame } => write!(
                f,
                "`{setting}` means nothing with `frame = \"{frame}\"`; leave it out, or change `frame`"
            ),
            Cause::Workspace { given, needed } => {
                write!(
                    f,
                    "the workspace holds {given} numbers and {needed} are needed"
                )
            }
            Cause::OverBudget { needed, budget } => write!(
                f,
                "the work needs about {} MB and the memory budget is {} MB; raise `memory_limit`, or in the world frame lower `max_basis_size` or coarsen `spacing`",
                needed.div_ceil(MB),
                budget / MB
            ),
            Cause::OutOfMemory { bytes } => {
                write!(
                    f,
                    "out of memory: a request for {} MB was refused",
                    bytes.div_ceil(MB)
                )
            }
            Cause::Cancelled => f.write_str("cancelled"),
        }
    }
}

impl core::error::Error for Error {}

/// A number to so many significant digits, for people to read.
pub(crate) struct Rounded(pub f64, pub i32);

impl fmt::Display for Rounded {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(number, digits) = *self;
        if !(1e-6..1e12).contains(&number.abs()) && number != 0.0 {
            return write!(f, "{number:.1e}");
        }
        let places = digits - 1 - libm::floor(libm::log10(number.abs().max(1e-6))) as i32;
        let scale = libm::pow(10.0, places.abs().into());
        match places {
            0.. => libm::round(number * scale) / scale + 0.0,
            _ => libm::round(number / scale) * scale,
        }
        .fmt(f)
    }
}

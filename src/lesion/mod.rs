//! The lesion frame: every lesion is scaled to one ball, and the prior has no preferred direction.
//! docs/lesion-frame.md has the method and its symbols.
//!
//! window -> sums -> record -> moments -> posterior -> prior -> saved model -> features

mod anderson;
mod basis;
mod blank;
mod block;
mod describe;
mod e_step;
mod factor;
mod learn;
mod moments;
mod patterns;
mod pictures;
mod polynomials;
mod posterior;
mod prior;
mod reader;
mod record;
mod rotation;
mod saved_model;
mod saved_moments;
mod shape;
mod solve;
mod spread;
mod sums;
#[cfg(test)]
mod tests;
mod window;

pub use describe::LesionFeatures;
pub(crate) use describe::Subject;
pub(crate) use learn::learn;
pub use moments::Moments;
pub(crate) use moments::check_dimension;
pub(crate) use record::Head;
pub(crate) use saved_model::Saved;
pub use window::Window;

//! What the program writes, and how it gets to the disk whole.

mod csv;
mod destination;
mod features;
mod file_names;
mod outputs;
mod staging;

pub use csv::Csv;
pub use destination::Destination;
pub use features::{feature_names, feature_values, hash_text};
pub use file_names::file_stems;
pub use outputs::Outputs;

//! The lesion frame through the public interface.

#[path = "../common/mod.rs"]
mod common;

mod awkward;
mod fitting;
mod heap;
mod invariance;
mod phantom;
mod pictures;
mod saved;
mod validation;

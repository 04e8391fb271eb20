//! The library through its public interface, against independent answers.

#[path = "../common/mod.rs"]
mod common;

mod awkward;
mod basis;
mod doubts;
mod estimation;
mod features;
mod host;
mod images;
mod invariance;
mod saved;
mod settings;
mod shortcuts;

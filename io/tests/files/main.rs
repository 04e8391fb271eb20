//! Each test builds its files byte by byte, from the formats' specifications.

mod alignment;
mod damage;
mod field_cases;
mod labels;
mod metaimage;
mod nifti;
mod nrrd;
mod pictures;
mod saved_as;
mod support;
mod writer;

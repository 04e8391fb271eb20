//! DICOM images and masks, on files that the tests write.
#![cfg(feature = "dicom")]

mod codecs;
mod contours;
mod damage;
mod export;
mod pictures;
mod segments;
mod series;
mod shared;
mod support;
mod suv;
mod writer;

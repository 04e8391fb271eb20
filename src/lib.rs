//! Imaging biomarkers by spatial process decomposition.

#![no_std]

extern crate alloc;

//! Image and mask files for the spadec program.

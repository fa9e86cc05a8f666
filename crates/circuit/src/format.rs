//! The file formats in which a circuit can be written.

use crate::{Circuit, Error, aiger};

/// A file format for circuits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// ASCII AIGER, `.aag`.
    AsciiAiger,
    /// Binary AIGER, `.aig`.
    BinaryAiger,
}

impl Format {
    /// The format with this file extension, which has no dot and may be in either case.
    pub fn from_extension(extension: &str) -> Option<Self> {
        match extension.to_ascii_lowercase().as_str() {
            "aag" => Some(Self::AsciiAiger),
            "aig" => Some(Self::BinaryAiger),
            _ => None,
        }
    }
}

impl Circuit {
    /// The contents of a file in `format`.
    ///
    /// # Errors
    ///
    /// None for AIGER.
    pub fn to_bytes(&self, format: Format) -> Result<Vec<u8>, Error> {
        Ok(match format {
            Format::AsciiAiger => aiger::write(self, false),
            Format::BinaryAiger => aiger::write(self, true),
        })
    }
}

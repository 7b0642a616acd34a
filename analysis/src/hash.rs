//! The SHA-256 hash by which an image, or any other file, is known.

use std::fmt;

use nga_host::Image;
use serde::{Serialize, Serializer};
use sha2::{Digest, Sha256};

/// The SHA-256 hash of a file. A precision shortens it: `{:.8}`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hash([u8; 32]);

impl Hash {
    /// Hashes a file's contents.
    pub fn of(bytes: &[u8]) -> Self {
        Self(Sha256::digest(bytes).into())
    }

    /// Hashes the file that an image is saved as.
    pub fn of_image(image: &Image) -> Self {
        Self::of(&image.to_bytes())
    }

    /// Reads 64 hexadecimal digits.
    pub fn parse(digits: &str) -> Option<Self> {
        Some(Self(hex::decode(digits).ok()?.try_into().ok()?))
    }
}

impl fmt::Display for Hash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&hex::encode(self.0))
    }
}

impl Serialize for Hash {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

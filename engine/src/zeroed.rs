//! Large arrays of zeros that cost nothing until they are used, which matters to a short script.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use bytemuck::Pod;
use memmap2::MmapMut;

/// An array that comes straight from the system, which supplies each page when it is first touched.
/// The allocator would sometimes clear it byte by byte, and would end the process if it had no room.
#[derive(Default)]
pub struct Zeroed<T> {
    pages: Option<MmapMut>,
    element: PhantomData<T>,
}

impl<T: Pod> Zeroed<T> {
    pub fn new(length: usize) -> Option<Self> {
        let pages = MmapMut::map_anon(length.checked_mul(size_of::<T>())?).ok()?;
        Some(Self { pages: Some(pages), element: PhantomData })
    }
}

impl<T: Pod> Deref for Zeroed<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        self.pages.as_deref().map_or(&[], bytemuck::cast_slice)
    }
}

impl<T: Pod> DerefMut for Zeroed<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        self.pages.as_deref_mut().map_or(&mut [], bytemuck::cast_slice_mut)
    }
}

//! Lists that grow a page at a time, so that no request waits for a large one to move.
//!
//! Pages take memory only as they fill. Huge pages are not asked for: in a virtual machine the
//! first touch of one can take milliseconds.

use std::ops::{Index, IndexMut};

const ITEMS_PER_PAGE: usize = 1 << 19;
const BYTES_PER_PAGE: usize = 32 << 20;

pub(crate) struct Paged<T> {
    pages: Vec<Vec<T>>,
    len: u32,
}

impl<T> Default for Paged<T> {
    fn default() -> Self {
        Paged { pages: Vec::new(), len: 0 }
    }
}

impl<T> Paged<T> {
    #[inline]
    pub fn len(&self) -> u32 {
        self.len
    }

    /// Returns the item's index.
    #[inline]
    pub fn push(&mut self, item: T) -> u32 {
        if (self.len as usize).is_multiple_of(ITEMS_PER_PAGE) {
            self.pages.push(Vec::with_capacity(ITEMS_PER_PAGE));
        }
        self.pages[self.len as usize / ITEMS_PER_PAGE].push(item);
        self.len += 1;
        self.len - 1
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.pages.iter().flatten()
    }
}

impl<T> Index<u32> for Paged<T> {
    type Output = T;

    #[inline]
    fn index(&self, index: u32) -> &T {
        &self.pages[index as usize / ITEMS_PER_PAGE][index as usize % ITEMS_PER_PAGE]
    }
}

impl<T> IndexMut<u32> for Paged<T> {
    #[inline]
    fn index_mut(&mut self, index: u32) -> &mut T {
        &mut self.pages[index as usize / ITEMS_PER_PAGE][index as usize % ITEMS_PER_PAGE]
    }
}

/// A page, and an offset in it.
pub(crate) type Place = (u32, u32);

/// Byte strings that know their own length.
#[derive(Default)]
pub(crate) struct Arena(Vec<Vec<u8>>);

impl Arena {
    /// `write` appends at most `most` bytes.
    #[inline(always)]
    pub fn add(&mut self, most: usize, write: impl FnOnce(&mut Vec<u8>)) -> Place {
        if self.0.last().is_none_or(|page| page.capacity() - page.len() < most) {
            self.0.push(Vec::with_capacity(BYTES_PER_PAGE.max(most)));
        }
        let page = self.0.len() - 1;
        let place = (page as u32, self.0[page].len() as u32);
        write(&mut self.0[page]);
        place
    }

    #[inline(always)]
    pub fn from(&self, (page, offset): Place) -> &[u8] {
        &self.0[page as usize][offset as usize..]
    }
}

use std::fmt;
use std::hash::{Hash, Hasher};

use crate::{convert, sys};

/// The list K: the megalopolises not yet done, the one being entered included.
pub struct List {
    words: *const [u64],
    problem: *const sys::megalo_problem,
}

// SAFETY: it only reads, and what it points to does not change while it lives.
unsafe impl Send for List {}
// SAFETY: as for `Send`.
unsafe impl Sync for List {}

impl List {
    /// # Safety
    /// `list` is null, for an empty list, or a list of `problem`. Both outlive the result, and
    /// do not change meanwhile.
    pub(crate) unsafe fn from_raw(
        list: *const sys::megalo_list,
        problem: *const sys::megalo_problem,
    ) -> Self {
        // SAFETY: the caller's promise.
        let words = unsafe {
            convert::slice(sys::megalo_list_words(list), sys::megalo_list_word_count(list))
        };
        Self { words, problem }
    }

    /// All other megalopolises, also those that were done before a resume. Since 1.1.
    #[inline]
    pub fn done(&self) -> Done<'_> {
        // SAFETY: the problem outlives the list.
        let total = unsafe { sys::megalo_problem_megalopolis_count(self.problem) } as usize;
        Done { remaining: self, total }
    }

    /// Whether a megalopolis is in the list.
    #[inline]
    pub fn contains(&self, megalopolis: usize) -> bool {
        let word = self.words().get(megalopolis / 64).unwrap_or(&0);
        (word >> (megalopolis % 64)) & 1 != 0
    }

    /// The number of megalopolises in the list. Takes N / 64 steps.
    #[inline]
    pub fn len(&self) -> usize {
        self.words().iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Whether all is done, as on the last move of a closed tour.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.words().iter().all(|&word| word == 0)
    }

    /// The megalopolises of the list, in rising order.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        self.words().iter().enumerate().flat_map(|(index, &word)| {
            let mut rest = word;
            std::iter::from_fn(move || {
                let bit = (rest != 0).then_some(rest.trailing_zeros() as usize)?;
                rest &= rest - 1;
                Some(64 * index + bit)
            })
        })
    }

    /// The list as bits: megalopolis j is bit `j % 64` of word `j / 64`.
    #[inline]
    pub fn words(&self) -> &[u64] {
        // SAFETY: the words outlive the list.
        unsafe { &*self.words }
    }
}

impl fmt::Debug for List {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_set().entries(self.iter()).finish()
    }
}

impl PartialEq for List {
    fn eq(&self, other: &Self) -> bool {
        self.words() == other.words()
    }
}

impl Eq for List {}

impl Hash for List {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.words().hash(state);
    }
}

/// The megalopolises that are done: those that a [`List`] lacks. Since 1.1.
#[derive(Clone, Copy)]
pub struct Done<'l> {
    remaining: &'l List,
    total: usize,
}

impl<'l> Done<'l> {
    /// Whether a megalopolis is done.
    #[inline]
    pub fn contains(self, megalopolis: usize) -> bool {
        megalopolis < self.total && !self.remaining.contains(megalopolis)
    }

    /// The number of megalopolises that are done.
    #[inline]
    pub fn len(self) -> usize {
        self.total - self.remaining.len()
    }

    /// Whether nothing is done yet.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The megalopolises that are done, in rising order.
    #[inline]
    pub fn iter(self) -> impl Iterator<Item = usize> + 'l {
        (0..self.total).filter(move |&megalopolis| self.contains(megalopolis))
    }
}

impl fmt::Debug for Done<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_set().entries(self.iter()).finish()
    }
}

use std::fmt;

use crate::{convert, sys};

/// The list K: the megalopolises not yet done, the one being entered included.
#[derive(PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct List([u64]);

impl List {
    /// # Safety
    /// `list` is null, for an empty list, or does not change during `'a`.
    pub(crate) unsafe fn from_raw<'a>(list: *const sys::megalo_list) -> &'a Self {
        // SAFETY: the caller's promise, and `List` has the layout of its words.
        unsafe {
            let count = sys::megalo_list_word_count(list);
            let words: *const [u64] = convert::slice(sys::megalo_list_words(list), count);
            &*(words as *const Self)
        }
    }

    /// Whether a megalopolis is in the list.
    #[inline]
    pub fn contains(&self, megalopolis: usize) -> bool {
        let word = self.0.get(megalopolis / 64).unwrap_or(&0);
        (word >> (megalopolis % 64)) & 1 != 0
    }

    /// The number of megalopolises in the list. Takes N / 64 steps.
    #[inline]
    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Whether all is done, as on the last move of a closed tour.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|&word| word == 0)
    }

    /// The megalopolises of the list, in rising order.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = usize> + '_ {
        self.0.iter().enumerate().flat_map(|(index, &word)| {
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
        &self.0
    }
}

impl fmt::Debug for List {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_set().entries(self.iter()).finish()
    }
}

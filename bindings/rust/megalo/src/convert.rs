//! Numbers, text and enums on their way to and from C.

use std::ffi::{c_char, CStr, CString};
use std::path::Path;

use crate::{Error, Result};

/// Declares an enum whose variants have the values of constants of the C interface.
macro_rules! c_enum {
    ($(#[$about:meta])* $name:ident { $($(#[$doc:meta])* $variant:ident = $value:ident,)* }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[repr(i32)]
        pub enum $name {
            $($(#[$doc])* $variant = megalo_sys::$value,)*
        }

        impl TryFrom<i32> for $name {
            type Error = i32;

            fn try_from(value: i32) -> std::result::Result<Self, i32> {
                match value {
                    $(megalo_sys::$value => Ok(Self::$variant),)*
                    _ => Err(value),
                }
            }
        }
    };
}
pub(crate) use c_enum;

pub(crate) fn int(number: usize) -> Result<i32> {
    i32::try_from(number)
        .map_err(|_| Error::argument(format!("{number} is too large for an index or a count")))
}

pub(crate) fn ints(numbers: impl IntoIterator<Item = usize>) -> Result<Vec<i32>> {
    numbers.into_iter().map(int).collect()
}

/// Splits pairs of indices into the two arrays that C takes.
pub(crate) fn columns(
    pairs: impl IntoIterator<Item = (usize, usize)>,
) -> Result<(Vec<i32>, Vec<i32>)> {
    let (first, second): (Vec<_>, Vec<_>) = pairs.into_iter().unzip();
    Ok((ints(first)?, ints(second)?))
}

/// Asks a getter that answers -1 for none.
pub(crate) fn look_up(key: usize, getter: impl FnOnce(i32) -> i32) -> Option<usize> {
    getter(key.try_into().ok()?).try_into().ok()
}

pub(crate) fn c_string(text: impl AsRef<[u8]>) -> Result<CString> {
    CString::new(text.as_ref()).map_err(|_| {
        let text = String::from_utf8_lossy(text.as_ref());
        Error::argument(format!("{text:?} holds a NUL character"))
    })
}

/// Unix takes any bytes. The library refuses what is not UTF-8 where it has to convert.
pub(crate) fn c_path(path: &Path) -> Result<CString> {
    c_string(path.as_os_str().as_encoded_bytes())
}

/// Asks a getter that answers NaN for an unknown name.
pub(crate) fn named(name: &str, getter: impl FnOnce(*const c_char) -> f64) -> Option<f64> {
    let name = CString::new(name).ok()?;
    Some(getter(name.as_ptr())).filter(|value| !value.is_nan())
}

/// # Safety
/// `text` is null or a C string.
pub(crate) unsafe fn string(text: *const c_char) -> String {
    if text.is_null() {
        return String::new();
    }
    // SAFETY: the caller's promise.
    unsafe { CStr::from_ptr(text) }.to_string_lossy().into()
}

/// # Safety
/// `text` is null or a static C string.
pub(crate) unsafe fn word(text: *const c_char) -> &'static str {
    if text.is_null() {
        return "";
    }
    // SAFETY: the caller's promise.
    unsafe { CStr::from_ptr(text) }.to_str().unwrap_or("")
}

/// # Safety
/// `items` is null, or points to `count` values that do not change during `'a`.
pub(crate) unsafe fn slice<'a, T>(items: *const T, count: i32) -> &'a [T] {
    if items.is_null() || count <= 0 {
        return &[];
    }
    // SAFETY: the caller's promise.
    unsafe { std::slice::from_raw_parts(items, count as usize) }
}

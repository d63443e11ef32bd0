//! Saving, loading and copying a problem.

use std::ffi::{c_char, c_int, c_void};
use std::path::Path;

use crate::convert::c_path;
use crate::handle::Handle;
use crate::problem::Owner;
use crate::{sys, Error, ErrorKind, Instance, Problem, Result};

unsafe extern "C" fn take_text(user: *mut c_void, text: *const c_char, size: usize) -> c_int {
    // SAFETY: `user` is the string of `to_json`, and the text has `size` bytes.
    let (string, bytes) =
        unsafe { (&mut *user.cast::<String>(), std::slice::from_raw_parts(text.cast(), size)) };
    *string = String::from_utf8_lossy(bytes).into_owned();
    0
}

/// The problem file: JSON that holds all of a problem that is data. Since 1.1.
///
/// A closure is code, so a problem that has one gives [`ErrorKind::State`] and the reason. Saving
/// borrows the problem mutably only because it takes that message.
impl Problem<'_> {
    /// Loads the problem of any file that [`Instance::read`] reads.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Instance::read(path)?.problem().try_clone()
    }

    /// As [`Self::load`], from the content of a file.
    pub fn from_json(text: impl AsRef<[u8]>) -> Result<Self> {
        Instance::parse(text)?.problem().try_clone()
    }

    /// Writes a problem file, which replaces another only once complete.
    pub fn save(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let path = c_path(path.as_ref())?;
        // SAFETY: the path is a C string.
        self.change(|raw| unsafe { sys::megalo_problem_save(raw, path.as_ptr()) })
    }

    /// The text that [`Self::save`] writes.
    pub fn to_json(&mut self) -> Result<String> {
        let mut text = String::new();
        let user = std::ptr::from_mut(&mut text).cast();
        // SAFETY: the string outlives the call.
        self.change(|raw| unsafe { sys::megalo_problem_save_text(raw, Some(take_text), user) })?;
        Ok(text)
    }

    /// Makes a problem that is the same as this one.
    pub fn try_clone<'b>(&self) -> Result<Problem<'b>> {
        // SAFETY: only reads the problem.
        if unsafe { sys::megalo_problem_has_callbacks(self.raw) } {
            let message = "a problem with closures cannot be cloned; set them on the clone";
            return Err(Error::new(ErrorKind::State, message.into()));
        }
        // SAFETY: only reads the problem. Without callbacks, the copy points to nothing of it.
        let handle = unsafe { Handle::adopt(sys::megalo_problem_copy(self.raw)) };
        Ok(Problem::owned_by(handle.raw(), Owner::Itself(handle)))
    }
}

//! Ownership of the C library's handles.

use std::ffi::c_char;
use std::fmt;
use std::ptr::{self, NonNull};

use crate::{convert, sys, Error, Result};

pub(crate) trait Opaque {
    const NEW: unsafe extern "C" fn(*const sys::megalo_allocator) -> *mut Self;
    const FREE: unsafe extern "C" fn(*mut Self);
    const MESSAGE: Option<unsafe extern "C" fn(*const Self) -> *const c_char>;
}

macro_rules! opaque {
    ($($name:ident: $new:ident, $free:ident, $message:expr;)*) => {$(
        impl Opaque for sys::$name {
            const NEW: unsafe extern "C" fn(*const sys::megalo_allocator) -> *mut Self = sys::$new;
            const FREE: unsafe extern "C" fn(*mut Self) = sys::$free;
            const MESSAGE: Option<unsafe extern "C" fn(*const Self) -> *const c_char> = $message;
        }
    )*};
}

opaque! {
    megalo_cancel: megalo_cancel_new, megalo_cancel_free, None;
    megalo_estimate: megalo_estimate_new, megalo_estimate_free, Some(sys::megalo_estimate_message);
    megalo_instance: megalo_instance_new, megalo_instance_free, Some(sys::megalo_instance_message);
    megalo_options: megalo_options_new, megalo_options_free, Some(sys::megalo_options_message);
    megalo_plan: megalo_plan_new, megalo_plan_free, Some(sys::megalo_plan_message);
    megalo_problem: megalo_problem_new, megalo_problem_free, Some(sys::megalo_problem_message);
    megalo_route: megalo_route_new, megalo_route_free, Some(sys::megalo_route_message);
    megalo_sheet: megalo_sheet_new, megalo_sheet_free, Some(sys::megalo_sheet_message);
    megalo_solution: megalo_solution_new, megalo_solution_free, Some(sys::megalo_solution_message);
}

/// A live handle. Whoever passes it to C without `const` must hold it by `&mut` or by value; only
/// the cancel token, which is atomic, is exempt.
pub(crate) struct Handle<T: Opaque>(NonNull<T>);

// SAFETY: the library keeps no global or thread-local state.
unsafe impl<T: Opaque> Send for Handle<T> {}
// SAFETY: any number of threads may use a handle through a `const` pointer at once.
unsafe impl<T: Opaque> Sync for Handle<T> {}

impl<T: Opaque> Handle<T> {
    pub(crate) fn new() -> Self {
        // SAFETY: a null allocator means malloc, and the result is new.
        unsafe { Self::adopt(T::NEW(ptr::null())) }
    }

    /// # Safety
    /// `raw` is a new handle that nobody else owns, or null if memory ran out.
    pub(crate) unsafe fn adopt(raw: *mut T) -> Self {
        Self(NonNull::new(raw).expect("out of memory"))
    }

    pub(crate) fn raw(&self) -> *mut T {
        self.0.as_ptr()
    }

    pub(crate) fn message(&self) -> String {
        let Some(getter) = T::MESSAGE else {
            return String::new();
        };
        // SAFETY: the handle is live, and the message is copied before it can change.
        unsafe { convert::string(getter(self.raw())) }
    }

    /// The outcome of a call that leaves its message on this handle.
    pub(crate) fn check(&self, code: sys::megalo_error) -> Result<()> {
        Error::check(code, || self.message())
    }
}

impl<T: Opaque> Default for Handle<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Opaque> fmt::Debug for Handle<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl<T: Opaque> Drop for Handle<T> {
    fn drop(&mut self) {
        // SAFETY: this is its only owner.
        unsafe { T::FREE(self.raw()) }
    }
}

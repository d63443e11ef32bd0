//! The C interface of megalo, name for name. The headers in `include/megalo` document it, and the
//! crate `megalo` is the safe way to use it.
//!
//! C enums are integers with constants, so that no value from C can be invalid.

#![no_std]
#![allow(non_camel_case_types)]

#[rustfmt::skip]
mod declarations;

pub use declarations::*;

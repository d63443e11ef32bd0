//! Finds the best order and way to visit *megalopolises* (sets of points) under precedence, with
//! costs and constraints that may depend on the list of those still to do.
//!
//! ```
//! use megalo::{Metric, Options, Problem, Status};
//!
//! let places = [[0.0, 0.0], [1.0, 0.0], [2.0, 0.0], [0.0, 3.0], [4.0, 0.0]];
//! let mut problem = Problem::new();
//! problem.add_points(places.len())?;
//! let near = problem.add_megalopolis([1, 2])?;
//! let far = problem.add_megalopolis([3, 4])?;
//! problem.set_coordinates(&places, Metric::Euclidean)?;
//! problem.set_start(0)?;
//! problem.add_pair(far, near)?;
//! problem.set_move_surcharge(|_from, _to, remaining| remaining.len() as f64)?;
//!
//! let solution = problem.solve(&Options::new())?;
//! assert_eq!((solution.status, solution.cost), (Status::Optimal, 9.0));
//! # Ok::<(), megalo::Error>(())
//! ```
//!
//! [`Instance`] reads problems from files, and [`Sheet`] and [`Plan`] turn drawings into G-code.
//! Points, megalopolises and contours are numbered from 0. Every type may be sent to and shared
//! between threads.

#![warn(missing_docs, clippy::undocumented_unsafe_blocks)]
#![deny(unsafe_op_in_unsafe_fn)]

mod callbacks;
mod convert;
mod error;
mod failures;
mod handle;
mod hooks;
mod instance;
mod list;
mod lists;
mod machine;
mod options;
mod plan;
mod problem;
mod route;
mod sheet;
mod solution;
mod solve;
mod store;

pub use callbacks::Answer;
pub use error::{Error, ErrorKind, Result};
pub use instance::Instance;
pub use list::{Done, List};
pub use lists::{Knot, Promise, Term, Terms};
pub use machine::{machine_profile, machines};
pub use megalo_sys as sys;
pub use options::{Cancel, Method, Options, Value};
pub use plan::{Breach, Cut, Plan, SheetRule};
pub use problem::{Metric, Objective, Problem, Rule};
pub use route::{Route, Step};
pub use sheet::{Contour, LegendEntry, Role, Sheet, Vertex, Warning};
pub use solution::{Solution, Status, Stop};
pub use solve::Estimate;

/// The version of the C library, such as "1.1.0".
pub fn version() -> &'static str {
    // SAFETY: the string is static.
    unsafe { convert::word(sys::megalo_version()) }
}

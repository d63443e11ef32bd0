use std::fmt;

use crate::convert::c_enum;
use crate::{sys, Solution};

/// The result of a call that can fail.
pub type Result<T> = std::result::Result<T, Error>;

pub(crate) type Cause = Box<dyn std::error::Error + Send + Sync>;

c_enum! {
    /// What kind of thing went wrong.
    #[non_exhaustive]
    ErrorKind {
        /// A bad index, an unknown name or a bad value.
        Argument = MEGALO_ERROR_ARGUMENT,
        /// Something must be done first, such as setting a start.
        State = MEGALO_ERROR_STATE,
        /// The precedence pairs would form a cycle.
        Cycle = MEGALO_ERROR_CYCLE,
        /// A cost is NaN, negative, or finite and above 1e290.
        Cost = MEGALO_ERROR_COST,
        /// A route is not a valid route of the problem.
        Route = MEGALO_ERROR_ROUTE,
        /// A closure returned an error, which is this error's `source()`.
        Callback = MEGALO_ERROR_CALLBACK,
        /// The allocator failed.
        Memory = MEGALO_ERROR_MEMORY,
        /// A thread could not start.
        System = MEGALO_ERROR_SYSTEM,
        /// A file could not be read or written.
        Io = MEGALO_ERROR_IO,
        /// A file is damaged or of another kind.
        Format = MEGALO_ERROR_FORMAT,
        /// The input is past one of the library's stated limits.
        Limit = MEGALO_ERROR_LIMIT,
        /// Reading or preparing a sheet was cancelled. Since 1.1.
        Stopped = MEGALO_ERROR_STOPPED,
    }
}

/// Why a call failed. An infeasible problem, a reached limit and a cancel are not errors.
#[derive(Debug)]
pub struct Error {
    kind: ErrorKind,
    pub(crate) message: String,
    pub(crate) source: Option<Cause>,
    pub(crate) solution: Option<Box<Solution>>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: String) -> Self {
        Self { kind, message, source: None, solution: None }
    }

    pub(crate) fn argument(message: String) -> Self {
        Self::new(ErrorKind::Argument, message)
    }

    pub(crate) fn check(code: sys::megalo_error, message: impl FnOnce() -> String) -> Result<()> {
        if code == sys::MEGALO_OK {
            return Ok(());
        }
        let kind = code.try_into().unwrap_or(ErrorKind::System);
        Err(Self::new(kind, message()))
    }

    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What [`Problem::solve`](crate::Problem::solve) had found, if it had a route before it failed.
    pub fn solution(&self) -> Option<&Solution> {
        self.solution.as_deref()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(self.source.as_deref()?)
    }
}

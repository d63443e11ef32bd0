use std::ffi::c_char;
use std::sync::Arc;
use std::time::Duration;

use crate::convert::c_string;
use crate::handle::{Handle, Opaque};
use crate::{sys, Result, Route};

/// The value of an option or a setting. Numbers, booleans and text all convert to it.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// A number. `true` is 1 and `false` is 0.
    Number(f64),
    /// A word or a text, or a number as the command line would have it, such as "4G".
    Text(String),
}

macro_rules! values_from {
    ($($source:ty: $value:ident => $result:expr;)*) => {$(
        impl From<$source> for Value {
            fn from($value: $source) -> Self {
                $result
            }
        }
    )*};
}

values_from! {
    f64: number => Self::Number(number);
    i32: number => Self::Number(number.into());
    bool: flag => Self::Number(u8::from(flag).into());
    &str: text => Self::Text(text.into());
    String: text => Self::Text(text);
}

type Setter<T, V> = unsafe extern "C" fn(*mut T, *const c_char, V) -> sys::megalo_error;

impl Value {
    /// # Safety
    /// The caller has `handle` to itself, and the functions are its `set` and `set_number`.
    pub(crate) unsafe fn store<T: Opaque>(
        &self,
        name: &str,
        handle: &Handle<T>,
        set: Setter<T, *const c_char>,
        set_number: Setter<T, f64>,
    ) -> Result<()> {
        let name = c_string(name)?;
        // SAFETY: the caller's promise, and the strings outlive the call.
        handle.check(unsafe {
            match self {
                Self::Number(number) => set_number(handle.raw(), name.as_ptr(), *number),
                Self::Text(text) => set(handle.raw(), name.as_ptr(), c_string(text)?.as_ptr()),
            }
        })
    }
}

/// A way to solve.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Shares the budget between the others.
    #[default]
    Auto,
    /// The full recursion: exact, and exponential in time and memory.
    Full,
    /// The recursion pruned by lower bounds: exact.
    Bounded,
    /// Local search: fast, for any size.
    Heuristic,
}

/// A flag that stops the solves that watch it. Its clones are the same flag.
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<Handle<sys::megalo_cancel>>);

impl Cancel {
    /// Makes a flag that is not raised.
    pub fn new() -> Self {
        Self::default()
    }

    /// Raises the flag, from any thread. Solves then return their best route so far.
    pub fn cancel(&self) {
        // SAFETY: the flag is atomic.
        unsafe { sys::megalo_cancel_request(self.0.raw()) }
    }

    /// Lowers the flag for another solve.
    pub fn reset(&self) {
        // SAFETY: the flag is atomic.
        unsafe { sys::megalo_cancel_reset(self.0.raw()) }
    }

    /// Whether the flag is raised.
    pub fn is_cancelled(&self) -> bool {
        // SAFETY: the flag is atomic.
        unsafe { sys::megalo_cancel_requested(self.0.raw()) }
    }
}

/// How to solve. A bad name or value is reported by the solve.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Options {
    values: Vec<(String, Value)>,
    cancel: Option<Cancel>,
    route: Option<Route>,
}

impl Options {
    /// The defaults: [`Method::Auto`] on all processors, for at most 10 seconds.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets any option of the C library by its name, as in `set("instructions", "avx2")`.
    pub fn set(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.values.retain(|(earlier, _)| earlier != name);
        self.values.push((name.into(), value.into()));
        self
    }

    /// Chooses the method.
    pub fn method(self, method: Method) -> Self {
        let word = match method {
            Method::Auto => "auto",
            Method::Full => "full",
            Method::Bounded => "bounded",
            Method::Heuristic => "heuristic",
        };
        self.set("method", word)
    }

    /// Limits the wall time. `None` lifts the limit, which by default is 10 seconds for
    /// [`Method::Auto`] and [`Method::Heuristic`] without a work limit.
    pub fn time_limit(self, limit: impl Into<Option<Duration>>) -> Self {
        let seconds = limit.into().map_or(f64::INFINITY, |time| time.as_secs_f64());
        self.set("time_limit", seconds)
    }

    /// Limits the counted steps, each very roughly a nanosecond of one core. With the same seed
    /// and thread count, such a solve repeats itself exactly.
    pub fn work_limit(self, steps: u64) -> Self {
        self.set("work_limit", steps as f64)
    }

    /// Limits the memory. The default is 3/4 of what the machine and its cgroup allow.
    pub fn memory_limit(self, bytes: u64) -> Self {
        self.set("memory_limit", bytes as f64)
    }

    /// Uses 1 to 1024 threads, or for 0 all processors.
    pub fn threads(self, count: usize) -> Self {
        self.set("threads", count as f64)
    }

    /// Seeds the random choices, with a number up to 2^53.
    pub fn seed(self, seed: u64) -> Self {
        self.set("seed", seed as f64)
    }

    /// Lets a flag stop the solve.
    pub fn cancel(mut self, cancel: &Cancel) -> Self {
        self.cancel = Some(cancel.clone());
        self
    }

    /// Starts from a route, so that the result is no worse.
    pub fn route(mut self, route: Route) -> Self {
        self.route = Some(route);
        self
    }

    /// The handle points to the cancel flag, so it must not be used once `self` is gone.
    pub(crate) fn to_handle(&self) -> Result<Handle<sys::megalo_options>> {
        let options = Handle::new();
        // SAFETY: the handle is ours alone, and copies the route.
        unsafe {
            for (name, value) in &self.values {
                value.store(
                    name,
                    &options,
                    sys::megalo_options_set,
                    sys::megalo_options_set_number,
                )?;
            }
            if let Some(cancel) = &self.cancel {
                options.check(sys::megalo_options_set_cancel(options.raw(), cancel.0.raw()))?;
            }
            if let Some(route) = &self.route {
                let route = route.to_handle()?;
                options.check(sys::megalo_options_set_route(options.raw(), route.raw()))?;
            }
        }
        Ok(options)
    }
}

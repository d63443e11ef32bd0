use std::collections::BTreeMap;
use std::fmt;

use crate::convert::{c_enum, string, word};
use crate::{sys, Route};

c_enum! {
    /// What is known of the problem.
    Status {
        /// No route was found, and none is ruled out.
        Unknown = MEGALO_STATUS_UNKNOWN,
        /// There is a route; a better one may exist.
        Feasible = MEGALO_STATUS_FEASIBLE,
        /// Proven: no route is cheaper by more than 1e-9 of this one's cost.
        Optimal = MEGALO_STATUS_OPTIMAL,
        /// Proven: no route exists.
        Infeasible = MEGALO_STATUS_INFEASIBLE,
    }
}

c_enum! {
    /// Why a solve stopped.
    #[non_exhaustive]
    Stop {
        /// It is running, or has not begun.
        None = MEGALO_STOP_NONE,
        /// The method came to its end.
        Finished = MEGALO_STOP_FINISHED,
        /// The time limit.
        Time = MEGALO_STOP_TIME,
        /// The work limit.
        Work = MEGALO_STOP_WORK,
        /// The method needs more than the memory limit.
        Memory = MEGALO_STOP_MEMORY,
        /// The cancel token or the progress closure.
        Cancelled = MEGALO_STOP_CANCELLED,
        /// The call failed.
        Error = MEGALO_STOP_ERROR,
    }
}

impl Status {
    pub(crate) fn from_raw(status: sys::megalo_status) -> Self {
        status.try_into().unwrap_or(Self::Unknown)
    }
}

impl Stop {
    pub(crate) fn from_raw(stop: sys::megalo_stop) -> Self {
        stop.try_into().unwrap_or(Self::Error)
    }
}

impl fmt::Display for Status {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        // SAFETY: the name is static.
        formatter.pad(unsafe { word(sys::megalo_status_name(*self as _)) })
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        // SAFETY: the name is static.
        formatter.pad(unsafe { word(sys::megalo_stop_name(*self as _)) })
    }
}

/// The result of a solve, or the state of one that is running.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Solution {
    /// What is known of the problem.
    pub status: Status,
    /// Why the solve stopped.
    pub stop: Stop,
    /// The best route.
    pub route: Option<Route>,
    /// Its cost, or infinity without one.
    pub cost: f64,
    /// A value that no route is below.
    pub lower_bound: f64,
    /// (cost - lower bound) / cost: 0 once optimal, and infinity without a route.
    pub gap: f64,
    /// Why the solve stopped early, or why there is no route where that is known; else empty.
    pub message: String,
    /// What the solve is doing or did last, as a word for people.
    pub phase: &'static str,
    /// `seconds`, `work`, `progress` (0 to 1), `lists`, `positions`, `operations`, `memory`,
    /// `threads`, and the `sum` of the route's steps.
    pub statistics: BTreeMap<&'static str, f64>,
}

impl Solution {
    /// # Safety
    /// `solution` is live.
    pub(crate) unsafe fn from_raw(solution: *const sys::megalo_solution) -> Self {
        // SAFETY: the caller's promise. The phase and the names of statistics are static.
        unsafe {
            let route = sys::megalo_solution_route(solution);
            let statistics = (0..)
                .map(|index| sys::megalo_statistic_name(index))
                .take_while(|name| !name.is_null())
                .map(|name| (word(name), sys::megalo_solution_statistic(solution, name)));
            Self {
                status: Status::from_raw(sys::megalo_solution_status(solution)),
                stop: Stop::from_raw(sys::megalo_solution_stop(solution)),
                route: (!route.is_null()).then(|| Route::from_raw(route)),
                cost: sys::megalo_solution_cost(solution),
                lower_bound: sys::megalo_solution_lower_bound(solution),
                gap: sys::megalo_solution_gap(solution),
                message: string(sys::megalo_solution_message(solution)),
                phase: word(sys::megalo_solution_phase(solution)),
                statistics: statistics.collect(),
            }
        }
    }
}

/// One line, such as "feasible, cost 250, lower bound 247".
impl fmt::Display for Solution {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}", self.status)?;
        if self.route.is_some() {
            formatter.write_str(", cost ")?;
            self.cost.fmt(formatter)?;
        }
        if self.status == Status::Feasible {
            formatter.write_str(", lower bound ")?;
            self.lower_bound.fmt(formatter)?;
        }
        if !self.message.is_empty() {
            write!(formatter, ": {}", self.message)?;
        }
        Ok(())
    }
}

//! The calls that run a problem's closures: solving, estimating and evaluating.

use std::ffi::{c_int, c_void};
use std::ops::ControlFlow;
use std::panic::{catch_unwind, resume_unwind, AssertUnwindSafe};

use crate::failures::Panic;
use crate::handle::Handle;
use crate::{sys, Options, Problem, Result, Route, Solution};

/// The size of [`Method::Full`](crate::Method::Full) on a problem.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// Whether the count ran to its end. If not, the figures are lower bounds.
    pub is_complete: bool,
    /// The number of non-empty essential lists.
    pub lists: f64,
    /// The number of positions in all layers.
    pub positions: f64,
    /// The bytes that it needs.
    pub memory: f64,
}

pub(crate) type Progress<'p> = &'p mut dyn FnMut(&Solution) -> ControlFlow<()>;

struct Watcher<'p> {
    progress: Progress<'p>,
    panic: Option<Panic>,
}

unsafe extern "C" fn report(user: *mut c_void, so_far: *const sys::megalo_solution) -> c_int {
    // SAFETY: `user` is the watcher of `run`, and reports come one by one on the calling thread.
    let watcher = unsafe { &mut *user.cast::<Watcher<'_>>() };
    if watcher.panic.is_some() {
        return 1;
    }
    // SAFETY: the state is live until this returns.
    let look = || (watcher.progress)(&unsafe { Solution::from_raw(so_far) });
    match catch_unwind(AssertUnwindSafe(look)) {
        Ok(flow) => flow.is_break().into(),
        Err(panic) => {
            watcher.panic = Some(panic);
            1
        }
    }
}

impl Problem<'_> {
    /// Makes a call that takes options and may run closures, and then resumes any panic of theirs.
    pub(crate) fn run(
        &self,
        options: &Options,
        progress: Option<Progress<'_>>,
        call: impl FnOnce(*const sys::megalo_options) -> Result<()>,
    ) -> Result<()> {
        let options = options.to_handle()?;
        let mut watcher = progress.map(|progress| Watcher { progress, panic: None });
        if let Some(watcher) = &mut watcher {
            let user = std::ptr::from_mut(watcher).cast();
            // SAFETY: the options are ours alone, and the watcher outlives their only use.
            options.check(unsafe {
                sys::megalo_options_set_progress(options.raw(), Some(report), user)
            })?;
        }
        let result = self.hooks.failures.deliver(|| call(options.raw()));
        match watcher.and_then(|watcher| watcher.panic) {
            Some(panic) => resume_unwind(panic),
            None => result,
        }
    }

    fn solve_and_report(
        &self,
        options: &Options,
        progress: Option<Progress<'_>>,
    ) -> Result<Solution> {
        let handle = Handle::new();
        // SAFETY: the problem and the options are only read, and the solution is ours alone.
        let call =
            |options| handle.check(unsafe { sys::megalo_solve(self.raw, options, handle.raw()) });
        let result = self.run(options, progress, call);
        // SAFETY: the handle is live.
        let solution = unsafe { Solution::from_raw(handle.raw()) };
        match result {
            Ok(()) => Ok(solution),
            Err(mut error) => {
                error.solution = solution.route.is_some().then(|| Box::new(solution));
                Err(error)
            }
        }
    }

    /// Solves the problem. Several threads may do so at once.
    ///
    /// A limit, a cancel and an infeasible problem are all `Ok`; read the solution's status.
    pub fn solve(&self, options: &Options) -> Result<Solution> {
        self.solve_and_report(options, None)
    }

    /// Solves, and shows `progress` each better route and the state about 20 times a second.
    ///
    /// It runs on the calling thread. `ControlFlow::Break` cancels, and keeps the best route.
    pub fn solve_with_progress(
        &self,
        options: &Options,
        mut progress: impl FnMut(&Solution) -> ControlFlow<()>,
    ) -> Result<Solution> {
        self.solve_and_report(options, Some(&mut progress))
    }

    /// Sizes up the full recursion without running it. Gives up after about a second's work.
    pub fn estimate(&self, options: &Options) -> Result<Estimate> {
        let handle = Handle::new();
        let estimate = handle.raw();
        // SAFETY: the problem and the options are only read, and the estimate is ours alone.
        unsafe {
            self.run(options, None, |options| {
                handle.check(sys::megalo_estimate_compute(estimate, self.raw, options))
            })?;
            Ok(Estimate {
                is_complete: sys::megalo_estimate_is_complete(estimate),
                lists: sys::megalo_estimate_lists(estimate),
                positions: sys::megalo_estimate_positions(estimate),
                memory: sys::megalo_estimate_memory(estimate),
            })
        }
    }

    /// The cost of a route, or its first fault as [`ErrorKind::Route`](crate::ErrorKind::Route).
    pub fn evaluate(&self, route: &Route) -> Result<f64> {
        let (route, mut cost) = (route.to_handle()?, f64::NAN);
        self.hooks.failures.deliver(|| {
            // SAFETY: the problem is only read, and the route is ours alone.
            route.check(unsafe { sys::megalo_route_evaluate(route.raw(), self.raw, &mut cost) })
        })?;
        Ok(cost)
    }
}

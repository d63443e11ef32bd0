use std::fmt;
use std::ops::Range;

use crate::convert::{self, c_enum, c_string, columns, int, ints};
use crate::handle::Handle;
use crate::hooks::Hooks;
use crate::{sys, Error, ErrorKind, Result};

c_enum! {
    /// How coordinates give the fixed cost of a move. The rounded ones are TSPLIB's.
    #[non_exhaustive]
    Metric {
        /// Straight-line distance.
        Euclidean = MEGALO_METRIC_EUCLIDEAN,
        /// Sum of the differences.
        Manhattan = MEGALO_METRIC_MANHATTAN,
        /// Largest difference: axes that move independently.
        Chebyshev = MEGALO_METRIC_CHEBYSHEV,
        /// `EUC_2D` and `EUC_3D`.
        EuclideanRounded = MEGALO_METRIC_EUCLIDEAN_ROUNDED,
        /// `MAN_2D` and `MAN_3D`.
        ManhattanRounded = MEGALO_METRIC_MANHATTAN_ROUNDED,
        /// `MAX_2D` and `MAX_3D`.
        ChebyshevRounded = MEGALO_METRIC_CHEBYSHEV_ROUNDED,
        /// `CEIL_2D`.
        EuclideanCeiling = MEGALO_METRIC_EUCLIDEAN_CEILING,
        /// `ATT`, the pseudo-Euclidean distance.
        Att = MEGALO_METRIC_ATT,
        /// `GEO`: latitude and longitude as DDD.MM, in km.
        Geo = MEGALO_METRIC_GEO,
        /// `GEOM`: latitude and longitude in degrees, in metres. Since 1.1.
        Geom = MEGALO_METRIC_GEOM,
        /// `FLOOR_2D`. Since 1.1.
        EuclideanFloor = MEGALO_METRIC_EUCLIDEAN_FLOOR,
    }
}

c_enum! {
    /// When a declared rule closes its entry.
    #[non_exhaustive]
    Rule {
        /// Once the other megalopolis is done.
        ClosedOnceDone = MEGALO_CLOSED_ONCE_DONE,
        /// While the other megalopolis remains.
        ClosedWhileRemains = MEGALO_CLOSED_WHILE_REMAINS,
    }
}

/// What a solve minimises. Since 1.1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Objective {
    /// The sum of the steps of a route, each a move with its job.
    Sum,
    /// For reading a TSPLIB file: the sum of the arrival times, with the return of a closed tour.
    /// The problem has that as a load, and minimises its sum.
    Latency,
    /// The dearest step, and then the sum. Costs, bounds and the status speak of that step.
    Bottleneck,
}

/// The handle that frees the C problem. Instances and plans keep theirs here, so that a problem
/// that is moved out of one with `mem::swap` takes its memory along.
pub(crate) enum Owner {
    Itself(#[allow(dead_code)] Handle<sys::megalo_problem>),
    Instance(Handle<sys::megalo_instance>),
    Plan(Handle<sys::megalo_plan>),
}

/// A routing problem: points, megalopolises, jobs, precedence, costs, rules, start and finish.
///
/// A route leaves a start, does one job in each megalopolis and finishes. Costs are zero or more,
/// and infinity forbids a choice. A call that fails changes nothing. Closures may borrow anything
/// that lives for `'a`; write `Problem<'static>` if they borrow nothing.
///
/// A problem cannot outlive what its closures borrow:
///
/// ```compile_fail,E0597
/// let mut problem = megalo::Problem::new();
/// {
///     let costs = vec![1.0];
///     problem.set_finish_cost(|point| costs[point]).unwrap();
/// }
/// problem.solve(&megalo::Options::new()).unwrap();
/// ```
pub struct Problem<'a> {
    /// Null only within a plan that has not lent it.
    pub(crate) raw: *mut sys::megalo_problem,
    pub(crate) owner: Owner,
    pub(crate) hooks: Hooks<'a>,
}

// SAFETY: `raw` belongs to `owner`, and that and the hooks are `Send`.
unsafe impl Send for Problem<'_> {}
// SAFETY: they are `Sync` too, and `&self` only gives C a `const` pointer.
unsafe impl Sync for Problem<'_> {}

impl Problem<'_> {
    /// Makes an empty problem.
    pub fn new() -> Self {
        let handle = Handle::new();
        Self::owned_by(handle.raw(), Owner::Itself(handle))
    }

    pub(crate) fn owned_by(raw: *mut sys::megalo_problem, owner: Owner) -> Self {
        let hooks = Hooks::default();
        Self { raw, owner, hooks }
    }

    /// Makes a call that has the live C problem to itself.
    pub(crate) fn change(
        &mut self,
        call: impl FnOnce(*mut sys::megalo_problem) -> sys::megalo_error,
    ) -> Result<()> {
        // SAFETY: the problem is live, and the message is copied at once.
        let message = || unsafe { convert::string(sys::megalo_problem_message(self.raw)) };
        Error::check(call(self.raw), message)
    }

    /// Adds points, and gives their numbers. They must precede any matrix or coordinates.
    pub fn add_points(&mut self, count: usize) -> Result<Range<usize>> {
        if !matches!(self.owner, Owner::Itself(_)) {
            let message = "the points of a file or a plan are fixed";
            return Err(Error::new(ErrorKind::State, message.into()));
        }
        let (first, count) = (self.point_count(), int(count)?);
        // SAFETY: takes only the problem.
        self.change(|raw| unsafe { sys::megalo_problem_add_points(raw, count) })?;
        Ok(first..self.point_count())
    }

    /// Adds a megalopolis, and gives its number.
    ///
    /// Until it is given a job, each of its points is a job of cost zero that enters and leaves
    /// there.
    pub fn add_megalopolis(&mut self, points: impl IntoIterator<Item = usize>) -> Result<usize> {
        let points = ints(points)?;
        let count = int(points.len())?;
        // SAFETY: the array has `count` items.
        self.change(|raw| unsafe {
            sys::megalo_problem_add_megalopolis(raw, points.as_ptr(), count)
        })?;
        Ok(self.megalopolis_count() - 1)
    }

    /// Allows the job that enters a megalopolis at `entry` and leaves it at `exit`.
    pub fn add_job(&mut self, entry: usize, exit: usize, cost: f64) -> Result<()> {
        self.add_jobs([(entry, exit, cost)])
    }

    /// Adds jobs given as (entry, exit, cost), or none on an error.
    pub fn add_jobs(&mut self, jobs: impl IntoIterator<Item = (usize, usize, f64)>) -> Result<()> {
        let (ends, costs): (Vec<_>, Vec<_>) =
            jobs.into_iter().map(|(entry, exit, cost)| ((entry, exit), cost)).unzip();
        let ((entries, exits), count) = (columns(ends)?, int(costs.len())?);
        // SAFETY: each array has `count` items.
        self.change(|raw| unsafe {
            sys::megalo_problem_add_jobs(
                raw,
                entries.as_ptr(),
                exits.as_ptr(),
                costs.as_ptr(),
                count,
            )
        })
    }

    /// Requires megalopolis `before` to be visited some time before `after`.
    pub fn add_pair(&mut self, before: usize, after: usize) -> Result<()> {
        self.add_pairs([(before, after)])
    }

    /// Adds pairs given as (before, after), or none on an error. It looks for a cycle only once.
    pub fn add_pairs(&mut self, pairs: impl IntoIterator<Item = (usize, usize)>) -> Result<()> {
        let (before, after) = columns(pairs)?;
        let count = int(before.len())?;
        // SAFETY: each array has `count` items.
        self.change(|raw| unsafe {
            sys::megalo_problem_add_pairs(raw, before.as_ptr(), after.as_ptr(), count)
        })
    }

    /// Closes the point `entry` once `megalopolis` is done, or while it remains.
    ///
    /// Rules are faster than a constraint closure, and tighten bounds.
    pub fn add_rule(&mut self, rule: Rule, entry: usize, megalopolis: usize) -> Result<()> {
        self.add_rules(rule, [(entry, megalopolis)])
    }

    /// Adds rules of one kind, given as (entry, megalopolis), or none on an error.
    pub fn add_rules(
        &mut self,
        rule: Rule,
        cases: impl IntoIterator<Item = (usize, usize)>,
    ) -> Result<()> {
        let (entries, others) = columns(cases)?;
        let count = int(entries.len())?;
        // SAFETY: each array has `count` items.
        self.change(|raw| unsafe {
            sys::megalo_problem_add_rules(raw, rule as _, entries.as_ptr(), others.as_ptr(), count)
        })
    }

    /// Gives a megalopolis the name that messages call it by.
    pub fn set_name(&mut self, megalopolis: usize, name: &str) -> Result<()> {
        let (megalopolis, name) = (int(megalopolis)?, c_string(name)?);
        // SAFETY: the name is a C string.
        self.change(|raw| unsafe { sys::megalo_problem_set_name(raw, megalopolis, name.as_ptr()) })
    }

    /// Sets the fixed cost of the move from x to e to `costs[x * points + e]`.
    pub fn set_matrix(&mut self, costs: &[f64]) -> Result<()> {
        let points = self.point_count();
        if points.checked_mul(points) != Some(costs.len()) {
            let given = costs.len();
            return Err(Error::argument(format!(
                "the matrix has {given} costs, not {points} by {points}"
            )));
        }
        // SAFETY: the matrix has that many rows and columns.
        self.change(|raw| unsafe {
            sys::megalo_problem_set_matrix(raw, costs.as_ptr(), points as i32)
        })
    }

    /// Sets the fixed cost of a move to a distance. Each point has 2 or 3 coordinates.
    pub fn set_coordinates<const D: usize>(
        &mut self,
        places: &[[f64; D]],
        metric: Metric,
    ) -> Result<()> {
        let (count, dimensions) = (int(places.len())?, int(D)?);
        let places = places.as_ptr().cast();
        // SAFETY: there are `dimensions` values for each of `count` points.
        self.change(|raw| unsafe {
            sys::megalo_problem_set_coordinates(raw, places, count, dimensions, metric as _)
        })
    }

    /// Starts routes at a point that lies in no megalopolis. A solve needs a start.
    pub fn set_start(&mut self, point: usize) -> Result<()> {
        self.set_starts([(point, 0.0)])
    }

    /// Starts routes at the best of several points, given as (point, cost of choosing it).
    pub fn set_starts(&mut self, starts: impl IntoIterator<Item = (usize, f64)>) -> Result<()> {
        let (points, costs): (Vec<_>, Vec<_>) = starts.into_iter().unzip();
        let (points, count) = (ints(points)?, int(costs.len())?);
        // SAFETY: each array has `count` items.
        self.change(|raw| unsafe {
            sys::megalo_problem_set_starts(raw, points.as_ptr(), costs.as_ptr(), count)
        })
    }

    /// Sets the cost of finishing at each of the points.
    pub fn set_finish_costs(&mut self, costs: &[f64]) -> Result<()> {
        let count = int(costs.len())?;
        // SAFETY: the array has `count` items.
        self.change(|raw| unsafe {
            sys::megalo_problem_set_finish_costs(raw, costs.as_ptr(), count)
        })
    }

    /// Ends routes with a move back to their start, or, if `closed` is false, wherever they are.
    ///
    /// That move pays the move surcharge too. The callback then gets an empty list, and an entry
    /// that may lie in no megalopolis. No constraint applies to it.
    pub fn set_closed(&mut self, closed: bool) -> Result<()> {
        // SAFETY: takes only the problem.
        self.change(|raw| unsafe { sys::megalo_problem_set_closed(raw, closed) })
    }

    /// Ends routes with a move to a point, or with `None` wherever they are.
    ///
    /// It is paid like the move of [`Self::set_closed`]. A route that is already there makes none.
    pub fn set_end(&mut self, point: impl Into<Option<usize>>) -> Result<()> {
        let point = point.into().map_or(Ok(-1), int)?;
        // SAFETY: takes only the problem.
        self.change(|raw| unsafe { sys::megalo_problem_set_end(raw, point) })
    }

    /// Resumes part-way: the megalopolises `done` are done, and the tool is at the point `at`.
    ///
    /// Routes then hold, and pay for, only what remains. `set_resume([], None)` undoes it.
    pub fn set_resume(
        &mut self,
        done: impl IntoIterator<Item = usize>,
        at: impl Into<Option<usize>>,
    ) -> Result<()> {
        let (done, at) = (ints(done)?, at.into().map_or(Ok(-1), int)?);
        let count = int(done.len())?;
        // SAFETY: the array has `count` items.
        self.change(|raw| unsafe { sys::megalo_problem_set_resume(raw, done.as_ptr(), count, at) })
    }

    /// Sets what a solve minimises. [`Objective::Latency`] is refused: add a load. Since 1.1.
    pub fn set_objective(&mut self, objective: Objective) -> Result<()> {
        let objective = match objective {
            Objective::Sum => sys::MEGALO_OBJECTIVE_SUM,
            Objective::Bottleneck => sys::MEGALO_OBJECTIVE_BOTTLENECK,
            Objective::Latency => {
                return Err(Error::argument("for latency, add a load with weights of 1".into()))
            }
        };
        // SAFETY: takes only the problem.
        self.change(|raw| unsafe { sys::megalo_problem_set_objective(raw, objective) })
    }

    /// What a solve minimises. Since 1.1.
    pub fn objective(&self) -> Objective {
        // SAFETY: takes only the problem.
        match unsafe { sys::megalo_problem_objective(self.raw) } {
            sys::MEGALO_OBJECTIVE_BOTTLENECK => Objective::Bottleneck,
            _ => Objective::Sum,
        }
    }

    pub(crate) fn count(
        &self,
        getter: unsafe extern "C" fn(*const sys::megalo_problem) -> i32,
    ) -> usize {
        // SAFETY: the getters of counts take only the problem.
        unsafe { getter(self.raw) as usize }
    }

    /// The number of points.
    pub fn point_count(&self) -> usize {
        self.count(sys::megalo_problem_point_count)
    }

    /// The number of megalopolises.
    pub fn megalopolis_count(&self) -> usize {
        self.count(sys::megalo_problem_megalopolis_count)
    }

    /// The number of precedence pairs added, repeats included.
    pub fn pair_count(&self) -> usize {
        self.count(sys::megalo_problem_pair_count)
    }

    /// The number of rules added, repeats included.
    pub fn rule_count(&self) -> usize {
        self.count(sys::megalo_problem_rule_count)
    }

    /// The megalopolis that holds a point.
    pub fn megalopolis_of(&self, point: usize) -> Option<usize> {
        // SAFETY: takes only the problem.
        convert::look_up(point, |point| unsafe {
            sys::megalo_problem_megalopolis_of(self.raw, point)
        })
    }
}

impl Default for Problem<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Problem<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Problem")
            .field("points", &self.point_count())
            .field("megalopolises", &self.megalopolis_count())
            .finish_non_exhaustive()
    }
}

//! Costs and constraints that depend on the list, declared as data.

use crate::convert::{c_enum, columns, int, ints};
use crate::{sys, Error, Problem, Result};

/// A point of a curve: a sum, then its cost. Since 1.1.
///
/// A curve is straight between its knots, whose sums must not fall. Two knots at one sum make a
/// jump, where the lower cost holds. A sum outside the knots forbids the step.
pub type Knot = [f64; 2];

c_enum! {
    /// What a surcharge or a constraint reads of the list. Since 1.1.
    #[non_exhaustive]
    Promise {
        /// Nothing but its size.
        BySize = MEGALO_BY_SIZE,
        /// A surcharge is a constant plus an amount for each megalopolis in the list.
        Additive = MEGALO_ADDITIVE,
    }
}

/// A cost of a move or a job: a sum of amounts, or a curve of that sum. Since 1.1.
///
/// An infinite amount forbids the step while it counts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Term<'t> {
    when: sys::megalo_when,
    megalopolises: &'t [usize],
    amounts: &'t [f64],
    knots: &'t [Knot],
}

/// A term whose arrays are known to suit a number of moves or jobs.
struct Checked<'t> {
    term: Term<'t>,
    members: Vec<i32>,
    count: i32,
    knot_count: i32,
}

impl<'t> Term<'t> {
    /// Sums `amounts[i]` for each `megalopolises[i]` that is done.
    pub fn once_done(megalopolises: &'t [usize], amounts: &'t [f64]) -> Self {
        Self { when: sys::MEGALO_ONCE_DONE, megalopolises, amounts, knots: &[] }
    }

    /// Sums `amounts[i]` for each `megalopolises[i]` that remains, the one being entered included.
    pub fn while_remains(megalopolises: &'t [usize], amounts: &'t [f64]) -> Self {
        Self { when: sys::MEGALO_WHILE_REMAINS, megalopolises, amounts, knots: &[] }
    }

    /// Pays the curve of the sum through these knots, in place of the sum.
    #[must_use]
    pub fn through(self, knots: &'t [Knot]) -> Self {
        Self { knots, ..self }
    }

    fn check(self, rows: usize) -> Result<Checked<'t>> {
        let (given, width) = (self.amounts.len(), self.megalopolises.len());
        if rows.checked_mul(width) != Some(given) {
            return Err(Error::argument(format!(
                "there are {given} amounts, not {rows} by {width}"
            )));
        }
        let members = ints(self.megalopolises.iter().copied())?;
        Ok(Checked { term: self, members, count: int(width)?, knot_count: int(self.knots.len())? })
    }
}

/// Takes the answer of a closure that gives terms on demand. Since 1.1.
#[derive(Debug)]
pub struct Terms {
    raw: *mut sys::megalo_terms,
    moves: usize,
}

impl Terms {
    /// # Safety
    /// `raw` is live, and about that many moves, for as long as the result is.
    pub(crate) unsafe fn from_raw(raw: *mut sys::megalo_terms, moves: usize) -> Self {
        Self { raw, moves }
    }

    /// Gives the move a term. In a batch, the term has a row of amounts for each move.
    pub fn add(&self, term: Term<'_>) -> Result<()> {
        let Checked { term, members, count, knot_count } = term.check(self.moves)?;
        let (amounts, knots) = (term.amounts.as_ptr(), term.knots.as_ptr().cast());
        // SAFETY: the arrays have the stated sizes, and `Terms` stays on the thread that was asked.
        let code = unsafe {
            let members = members.as_ptr();
            sys::megalo_terms_add(self.raw, term.when, members, amounts, count, knots, knot_count)
        };
        Error::check(code, || "the term is refused; the solve ends with the reason".into())
    }
}

/// Loads and terms. Unlike closures, every method can see into them: they are quicker, they are
/// bounded tightly, and they can be saved. All add to the fixed cost. Since 1.1.
impl Problem<'_> {
    /// Adds a load, `base` plus the weights of the megalopolises that remain, and gives its number.
    ///
    /// Each move then pays `move_rate` x its fixed cost x the load. There is a weight, of either
    /// sign, for each megalopolis; one that is added later weighs nothing.
    pub fn add_load(&mut self, weights: &[f64], base: f64, move_rate: f64) -> Result<usize> {
        let count = int(weights.len())?;
        // SAFETY: the array has `count` items.
        self.change(|raw| unsafe {
            sys::megalo_problem_add_load(raw, weights.as_ptr(), count, base, move_rate)
        })?;
        Ok(self.load_count() - 1)
    }

    /// Makes entering a megalopolis pay a curve of a load. Without knots it removes that curve.
    ///
    /// The knots `[[0.0, 0.0], [limit, 0.0]]`, for example, keep the load within a limit there.
    pub fn set_load_curve(
        &mut self,
        load: usize,
        megalopolis: usize,
        knots: &[Knot],
    ) -> Result<()> {
        let (load, megalopolis, count) = (int(load)?, int(megalopolis)?, int(knots.len())?);
        // SAFETY: there are two numbers for each of `count` knots.
        self.change(|raw| unsafe {
            sys::megalo_problem_set_load_curve(raw, load, megalopolis, knots.as_ptr().cast(), count)
        })
    }

    /// Adds a term to the move from one point to another.
    pub fn add_move_term(&mut self, from: usize, to: usize, term: Term<'_>) -> Result<()> {
        self.add_move_terms([(from, to)], term)
    }

    /// Adds a term to each move (from, to), or none on an error. It has a row of amounts for each.
    pub fn add_move_terms(
        &mut self,
        moves: impl IntoIterator<Item = (usize, usize)>,
        term: Term<'_>,
    ) -> Result<()> {
        self.add_terms(sys::MEGALO_MOVE, columns(moves)?, term)
    }

    /// Adds a term to the job that enters at one point and leaves at another.
    pub fn add_job_term(&mut self, entry: usize, exit: usize, term: Term<'_>) -> Result<()> {
        self.add_job_terms([(entry, exit)], term)
    }

    /// As [`Self::add_move_terms`], for jobs given as (entry, exit).
    pub fn add_job_terms(
        &mut self,
        jobs: impl IntoIterator<Item = (usize, usize)>,
        term: Term<'_>,
    ) -> Result<()> {
        self.add_terms(sys::MEGALO_JOB, columns(jobs)?, term)
    }

    fn add_terms(
        &mut self,
        payer: sys::megalo_payer,
        (from, to): (Vec<i32>, Vec<i32>),
        term: Term<'_>,
    ) -> Result<()> {
        let Checked { term, members, count, knot_count } = term.check(from.len())?;
        let rows = int(from.len())?;
        // SAFETY: the arrays have the stated sizes.
        self.change(|raw| unsafe {
            sys::megalo_problem_add_terms(
                raw,
                payer,
                from.as_ptr(),
                to.as_ptr(),
                rows,
                term.when,
                members.as_ptr(),
                term.amounts.as_ptr(),
                count,
                term.knots.as_ptr().cast(),
                knot_count,
            )
        })
    }

    /// The number of loads.
    pub fn load_count(&self) -> usize {
        self.count(sys::megalo_problem_load_count)
    }

    /// The number of terms added, without those given on demand.
    pub fn term_count(&self) -> usize {
        self.count(sys::megalo_problem_term_count)
    }
}

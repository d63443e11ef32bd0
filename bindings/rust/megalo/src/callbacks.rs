//! Closures as costs and constraints.

use crate::error::Cause;
use crate::hooks::{Answered, Question, Slot};
use crate::sys::MEGALO_IGNORES_FROM;
use crate::{List, Problem, Promise, Result, Terms};

/// What a closure may return: a `T`, or a `Result` of one.
///
/// An `Err` ends the solve with [`ErrorKind::Callback`](crate::ErrorKind::Callback), and becomes
/// that error's `source()`.
pub trait Answer<T> {
    /// The value, or the reason why there is none.
    fn into_result(self) -> std::result::Result<T, Cause>;
}

macro_rules! plain_answers {
    ($($plain:ty),*) => {$(
        impl Answer<$plain> for $plain {
            #[inline]
            fn into_result(self) -> std::result::Result<Self, Cause> {
                Ok(self)
            }
        }
    )*};
}
plain_answers!(f64, bool, ());

impl<T, E: Into<Cause>> Answer<T> for std::result::Result<T, E> {
    #[inline]
    fn into_result(self) -> std::result::Result<T, Cause> {
        self.map_err(Into::into)
    }
}

fn indices(points: &[i32]) -> Vec<usize> {
    points.iter().map(|&point| point as usize).collect()
}

impl Question<'_> {
    fn each_move<T, A: Answer<T>>(
        &self,
        answers: &mut [T],
        one: impl Fn(usize, usize) -> A,
    ) -> Answered {
        for (&from, row) in self.from.iter().zip(answers.chunks_mut(self.to.len())) {
            for (&to, answer) in self.to.iter().zip(row) {
                *answer = one(from as usize, to as usize).into_result()?;
            }
        }
        Ok(())
    }

    fn each_job<A: Answer<f64>>(
        &self,
        costs: &mut [f64],
        one: impl Fn(usize, usize) -> A,
    ) -> Answered {
        for ((&entry, &exit), cost) in self.from.iter().zip(self.to).zip(costs) {
            *cost = one(entry as usize, exit as usize).into_result()?;
        }
        Ok(())
    }
}

/// Costs and constraints from closures.
///
/// A cost is a fixed part plus a surcharge, each zero or more, and infinity forbids the choice.
/// A closure must give the same answer to the same question. It may run on several threads at
/// once. If it panics, the solve winds up and the panic goes on in the thread that called it.
///
/// The `_batch` forms answer a block at once, and so can share work between its values.
impl<'a> Problem<'a> {
    /// Sets the fixed cost of a move to `cost(from, to)`, in place of a matrix or coordinates.
    pub fn set_move_cost<A: Answer<f64>>(
        &mut self,
        cost: impl Fn(usize, usize) -> A + Send + Sync + 'a,
    ) -> Result<()> {
        self.hook_move_cost(move |asked, costs| asked.each_move(costs, &cost))
    }

    /// `fill(from, to, costs)` writes the fixed cost from `from[i]` to `to[k]` in
    /// `costs[i * to.len() + k]`.
    pub fn set_move_cost_batch<A: Answer<()>>(
        &mut self,
        fill: impl Fn(&[usize], &[usize], &mut [f64]) -> A + Send + Sync + 'a,
    ) -> Result<()> {
        self.hook_move_cost(move |asked, costs| {
            fill(&indices(asked.from), &indices(asked.to), costs).into_result()
        })
    }

    /// Adds `surcharge(from, to, remaining)` to each move.
    pub fn set_move_surcharge<A: Answer<f64>>(
        &mut self,
        surcharge: impl Fn(usize, usize, &List) -> A + Send + Sync + 'a,
    ) -> Result<()> {
        self.hook_move_surcharge(0, move |asked, costs| {
            asked.each_move(costs, |from, to| surcharge(from, to, asked.list))
        })
    }

    /// `fill(from, to, remaining, costs)` writes the surcharge from `from[i]` to `to[k]` in
    /// `costs[i * to.len() + k]`.
    pub fn set_move_surcharge_batch<A: Answer<()>>(
        &mut self,
        fill: impl Fn(&[usize], &[usize], &List, &mut [f64]) -> A + Send + Sync + 'a,
    ) -> Result<()> {
        self.hook_move_surcharge(0, move |asked, costs| {
            fill(&indices(asked.from), &indices(asked.to), asked.list, costs).into_result()
        })
    }

    /// Sets a move surcharge `surcharge(to, remaining)` that does not depend on where the move
    /// starts. It is asked far less often, and the vector kernels stay in use.
    pub fn set_entry_surcharge<A: Answer<f64>>(
        &mut self,
        surcharge: impl Fn(usize, &List) -> A + Send + Sync + 'a,
    ) -> Result<()> {
        self.hook_move_surcharge(MEGALO_IGNORES_FROM, move |asked, costs| {
            asked.each_move(costs, |_, to| surcharge(to, asked.list))
        })
    }

    /// `fill(to, remaining, costs)` writes the surcharge on any move to `to[k]` in `costs[k]`.
    pub fn set_entry_surcharge_batch<A: Answer<()>>(
        &mut self,
        fill: impl Fn(&[usize], &List, &mut [f64]) -> A + Send + Sync + 'a,
    ) -> Result<()> {
        self.hook_move_surcharge(MEGALO_IGNORES_FROM, move |asked, costs| {
            fill(&indices(asked.to), asked.list, costs).into_result()
        })
    }

    /// Adds `surcharge(entry, exit, remaining)` to each job.
    pub fn set_job_surcharge<A: Answer<f64>>(
        &mut self,
        surcharge: impl Fn(usize, usize, &List) -> A + Send + Sync + 'a,
    ) -> Result<()> {
        self.hook_job_surcharge(move |asked, costs| {
            asked.each_job(costs, |entry, exit| surcharge(entry, exit, asked.list))
        })
    }

    /// `fill(entries, exits, remaining, costs)` writes the surcharge on the job
    /// (`entries[i]`, `exits[i]`) in `costs[i]`.
    pub fn set_job_surcharge_batch<A: Answer<()>>(
        &mut self,
        fill: impl Fn(&[usize], &[usize], &List, &mut [f64]) -> A + Send + Sync + 'a,
    ) -> Result<()> {
        self.hook_job_surcharge(move |asked, costs| {
            fill(&indices(asked.from), &indices(asked.to), asked.list, costs).into_result()
        })
    }

    /// Allows a move only if `allows(from, entry, remaining)`, on top of the declared rules.
    pub fn set_constraint<A: Answer<bool>>(
        &mut self,
        allows: impl Fn(usize, usize, &List) -> A + Send + Sync + 'a,
    ) -> Result<()> {
        self.hook_constraint(0, move |asked, allowed| {
            asked.each_move(allowed, |from, entry| allows(from, entry, asked.list))
        })
    }

    /// `fill(from, entries, remaining, allowed)` writes in `allowed[i * entries.len() + k]`
    /// whether `entries[k]` is open from `from[i]`.
    pub fn set_constraint_batch<A: Answer<()>>(
        &mut self,
        fill: impl Fn(&[usize], &[usize], &List, &mut [bool]) -> A + Send + Sync + 'a,
    ) -> Result<()> {
        self.hook_constraint(0, move |asked, allowed| {
            fill(&indices(asked.from), &indices(asked.to), asked.list, allowed).into_result()
        })
    }

    /// Sets a constraint `allows(entry, remaining)` that does not depend on where the move starts.
    /// It is asked far less often, and the vector kernels stay in use.
    pub fn set_entry_constraint<A: Answer<bool>>(
        &mut self,
        allows: impl Fn(usize, &List) -> A + Send + Sync + 'a,
    ) -> Result<()> {
        self.hook_constraint(MEGALO_IGNORES_FROM, move |asked, allowed| {
            asked.each_move(allowed, |_, entry| allows(entry, asked.list))
        })
    }

    /// `fill(entries, remaining, allowed)` writes in `allowed[k]` whether `entries[k]` is open.
    pub fn set_entry_constraint_batch<A: Answer<()>>(
        &mut self,
        fill: impl Fn(&[usize], &List, &mut [bool]) -> A + Send + Sync + 'a,
    ) -> Result<()> {
        self.hook_constraint(MEGALO_IGNORES_FROM, move |asked, allowed| {
            fill(&indices(asked.to), asked.list, allowed).into_result()
        })
    }

    /// Sets the cost of finishing at a point, in place of [`Self::set_finish_costs`].
    pub fn set_finish_cost<A: Answer<f64>>(
        &mut self,
        cost: impl Fn(usize) -> A + Send + Sync + 'a,
    ) -> Result<()> {
        self.hook_finish_cost(move |asked, costs| asked.each_job(costs, |_, point| cost(point)))
    }

    /// `fill(points, costs)` writes the cost of finishing at `points[i]` in `costs[i]`.
    pub fn set_finish_cost_batch<A: Answer<()>>(
        &mut self,
        fill: impl Fn(&[usize], &mut [f64]) -> A + Send + Sync + 'a,
    ) -> Result<()> {
        self.hook_finish_cost(move |asked, costs| fill(&indices(asked.to), costs).into_result())
    }

    /// `give(from, to, terms)` adds the terms of a move on demand, for problems with too many moves
    /// to list. Since 1.1.
    pub fn set_move_terms<A: Answer<()>>(
        &mut self,
        give: impl Fn(usize, usize, &Terms) -> A + Send + Sync + 'a,
    ) -> Result<()> {
        self.hook_move_terms(move |from, to, terms| give(from, to, terms).into_result())
    }

    /// `give(from, to, terms)` adds terms with a row of amounts for each move (`from[i]`, `to[i]`).
    /// Since 1.1.
    pub fn set_move_terms_batch<A: Answer<()>>(
        &mut self,
        give: impl Fn(&[usize], &[usize], &Terms) -> A + Send + Sync + 'a,
    ) -> Result<()> {
        self.hook_move_terms_batch(move |from, to, terms| {
            give(&indices(from), &indices(to), terms).into_result()
        })
    }

    /// Promises how the present move or entry surcharge depends on the list. Since 1.1.
    ///
    /// A solve then turns it into loads or terms, with their speed and their bounds. It checks the
    /// promise on sampled lists and on each route, and a broken one is an error.
    pub fn promise_move_surcharge(&mut self, promise: Promise) -> Result<()> {
        self.promise(Slot::MoveSurcharge, promise)
    }

    /// As [`Self::promise_move_surcharge`], for the job surcharge. Since 1.1.
    pub fn promise_job_surcharge(&mut self, promise: Promise) -> Result<()> {
        self.promise(Slot::JobSurcharge, promise)
    }

    /// As [`Self::promise_move_surcharge`], for the constraint, which cannot be additive. Since 1.1.
    pub fn promise_constraint(&mut self, promise: Promise) -> Result<()> {
        self.promise(Slot::Constraint, promise)
    }
}

//! The C side of closures. Each is set in the batch form, so that a closure for one value is
//! inlined in a loop and the boundary is crossed once for a block.

use std::ffi::{c_int, c_void};
use std::mem::MaybeUninit;
use std::ptr;
use std::sync::Arc;

use crate::error::Cause;
use crate::failures::Failures;
use crate::{convert, sys, Error, ErrorKind, List, Problem, Promise, Result, Terms};

pub(crate) struct Question<'q> {
    pub(crate) from: &'q [i32],
    pub(crate) to: &'q [i32],
    pub(crate) list: &'q List,
}

pub(crate) type Answered = std::result::Result<(), Cause>;

/// A closure that writes the answers to a question.
pub(crate) trait Block<T>: Fn(Question<'_>, &mut [T]) -> Answered + Send + Sync {}
impl<T, F: Fn(Question<'_>, &mut [T]) -> Answered + Send + Sync> Block<T> for F {}

/// What an answer is until the closure writes it.
trait Blank: Copy {
    const BLANK: Self;
}
impl Blank for f64 {
    const BLANK: Self = f64::NAN;
}
impl Blank for bool {
    const BLANK: Self = false;
}

struct Hook<F> {
    block: F,
    failures: Arc<Failures>,
    problem: Address<sys::megalo_problem>,
}

/// A pointer that is only handed to C, which says on which threads it is used.
struct Address<T>(*mut T);

// SAFETY: the address itself is plain data.
unsafe impl<T> Send for Address<T> {}
// SAFETY: as for `Send`.
unsafe impl<T> Sync for Address<T> {}

/// # Safety
/// `user` is a live `Hook<F>`, `list` is null or live, and `answers` has room for `count` values.
unsafe fn ask<T: Blank, F: Block<T>>(
    user: *mut c_void,
    (from, to): (&[i32], &[i32]),
    list: *const sys::megalo_list,
    answers: *mut T,
    count: usize,
) -> c_int {
    if count == 0 {
        return 0;
    }
    // SAFETY: the caller's promise. The answers are filled before they are seen as values.
    let (hook, answers) = unsafe {
        std::slice::from_raw_parts_mut(answers.cast(), count).fill(MaybeUninit::new(T::BLANK));
        let answers = std::slice::from_raw_parts_mut(answers, count);
        (&*user.cast::<Hook<F>>(), answers)
    };
    // SAFETY: the list and the problem that is being solved outlive this call.
    let list = &unsafe { List::from_raw(list, hook.problem.0) };
    hook.failures.catch(|| (hook.block)(Question { from, to, list }, answers))
}

unsafe extern "C" fn ask_grid<T: Blank, F: Block<T>>(
    user: *mut c_void,
    from: *const i32,
    from_count: i32,
    to: *const i32,
    to_count: i32,
    list: *const sys::megalo_list,
    answers: *mut T,
) -> c_int {
    // SAFETY: the library passes the hook that it was given, and arrays of the stated sizes.
    unsafe {
        let (from, to) = (convert::slice(from, from_count), convert::slice(to, to_count));
        ask::<T, F>(user, (from, to), list, answers, from.len() * to.len())
    }
}

unsafe extern "C" fn ask_moves<F: Block<f64>>(
    user: *mut c_void,
    from: *const i32,
    from_count: i32,
    to: *const i32,
    to_count: i32,
    costs: *mut f64,
) -> c_int {
    // SAFETY: as in `ask_grid`.
    unsafe { ask_grid::<f64, F>(user, from, from_count, to, to_count, ptr::null(), costs) }
}

unsafe extern "C" fn ask_jobs<F: Block<f64>>(
    user: *mut c_void,
    entries: *const i32,
    exits: *const i32,
    count: i32,
    list: *const sys::megalo_list,
    costs: *mut f64,
) -> c_int {
    // SAFETY: as in `ask_grid`.
    unsafe {
        let (from, to) = (convert::slice(entries, count), convert::slice(exits, count));
        ask::<f64, F>(user, (from, to), list, costs, to.len())
    }
}

unsafe extern "C" fn ask_finishes<F: Block<f64>>(
    user: *mut c_void,
    points: *const i32,
    count: i32,
    costs: *mut f64,
) -> c_int {
    // SAFETY: as in `ask_grid`.
    unsafe { ask_jobs::<F>(user, points, points, count, ptr::null(), costs) }
}

unsafe extern "C" fn ask_terms<F: Fn(usize, usize, &Terms) -> Answered>(
    user: *mut c_void,
    from: i32,
    to: i32,
    terms: *mut sys::megalo_terms,
) -> c_int {
    // SAFETY: the library passes the hook that it was given, and terms that are about one move.
    let (hook, terms) = unsafe { (&*user.cast::<Hook<F>>(), Terms::from_raw(terms, 1)) };
    hook.failures.catch(|| (hook.block)(from as usize, to as usize, &terms))
}

unsafe extern "C" fn ask_terms_of_many<F: Fn(&[i32], &[i32], &Terms) -> Answered>(
    user: *mut c_void,
    from: *const i32,
    to: *const i32,
    count: i32,
    terms: *mut sys::megalo_terms,
) -> c_int {
    // SAFETY: as in `ask_grid`, and the terms are about `count` moves.
    unsafe {
        let (from, to) = (convert::slice(from, count), convert::slice(to, count));
        let (hook, terms) = (&*user.cast::<Hook<F>>(), Terms::from_raw(terms, to.len()));
        hook.failures.catch(|| (hook.block)(from, to, &terms))
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Slot {
    MoveCost,
    MoveSurcharge,
    JobSurcharge,
    Constraint,
    FinishCost,
    MoveTerms,
}

/// Owns a hook, and sets it on a problem with some more flags.
type Installer<'a> =
    Arc<dyn Fn(*mut sys::megalo_problem, i32) -> sys::megalo_error + Send + Sync + 'a>;

/// Keeps alive what the C problem points to.
#[derive(Default)]
pub(crate) struct Hooks<'a> {
    slots: [Option<(Installer<'a>, Address<sys::megalo_problem>)>; 6],
    pub(crate) failures: Arc<Failures>,
}

type Setter<C> =
    unsafe extern "C" fn(*mut sys::megalo_problem, C, *mut c_void, u32) -> sys::megalo_error;

impl<'a> Problem<'a> {
    /// # Safety
    /// `callback` takes a `Hook<F>`, and `setter` is a function that fills `slot`.
    unsafe fn hook<C: Copy + Send + Sync + 'a, F: Send + Sync + 'a>(
        &mut self,
        slot: Slot,
        setter: Setter<C>,
        callback: C,
        flags: i32,
        block: F,
    ) -> Result<()> {
        let failures = Arc::clone(&self.hooks.failures);
        let hook = Hook { block, failures, problem: Address(self.raw) };
        let install: Installer<'a> = Arc::new(move |problem, promises| {
            let user = ptr::from_ref(&hook).cast_mut().cast();
            let flags = (flags | promises | sys::MEGALO_THREAD_SAFE) as u32;
            // SAFETY: the hook is `Sync`, and is kept until C has another or the problem is dropped.
            unsafe { setter(problem, callback, user, flags) }
        });
        self.change(|problem| install(problem, 0))?;
        self.hooks.slots[slot as usize] = Some((install, Address(self.raw)));
        Ok(())
    }

    pub(crate) fn promise(&mut self, slot: Slot, promise: Promise) -> Result<()> {
        match &self.hooks.slots[slot as usize] {
            // A plan keeps the closures of its earlier problems, which must not come back.
            Some((install, problem)) if problem.0 == self.raw => {
                let install = Arc::clone(install);
                self.change(|problem| install(problem, promise as i32))
            }
            _ => Err(Error::new(ErrorKind::State, "set the closure before its promise".into())),
        }
    }

    pub(crate) fn hook_move_terms<F>(&mut self, give: F) -> Result<()>
    where
        F: Fn(usize, usize, &Terms) -> Answered + Send + Sync + 'a,
    {
        let setter = sys::megalo_problem_set_move_terms_callback;
        // SAFETY: they match.
        unsafe { self.hook(Slot::MoveTerms, setter, Some(ask_terms::<F>), 0, give) }
    }

    pub(crate) fn hook_move_terms_batch<F>(&mut self, give: F) -> Result<()>
    where
        F: Fn(&[i32], &[i32], &Terms) -> Answered + Send + Sync + 'a,
    {
        let setter = sys::megalo_problem_set_move_terms_batch;
        // SAFETY: they match.
        unsafe { self.hook(Slot::MoveTerms, setter, Some(ask_terms_of_many::<F>), 0, give) }
    }

    pub(crate) fn hook_move_cost<F>(&mut self, block: F) -> Result<()>
    where
        F: Fn(Question<'_>, &mut [f64]) -> Answered + Send + Sync + 'a,
    {
        let setter = sys::megalo_problem_set_move_cost_batch;
        // SAFETY: they match.
        unsafe { self.hook(Slot::MoveCost, setter, Some(ask_moves::<F>), 0, block) }
    }

    pub(crate) fn hook_move_surcharge<F>(&mut self, flags: i32, block: F) -> Result<()>
    where
        F: Fn(Question<'_>, &mut [f64]) -> Answered + Send + Sync + 'a,
    {
        let setter = sys::megalo_problem_set_move_surcharge_batch;
        // SAFETY: they match.
        unsafe { self.hook(Slot::MoveSurcharge, setter, Some(ask_grid::<f64, F>), flags, block) }
    }

    pub(crate) fn hook_job_surcharge<F>(&mut self, block: F) -> Result<()>
    where
        F: Fn(Question<'_>, &mut [f64]) -> Answered + Send + Sync + 'a,
    {
        let setter = sys::megalo_problem_set_job_surcharge_batch;
        // SAFETY: they match.
        unsafe { self.hook(Slot::JobSurcharge, setter, Some(ask_jobs::<F>), 0, block) }
    }

    pub(crate) fn hook_constraint<F>(&mut self, flags: i32, block: F) -> Result<()>
    where
        F: Fn(Question<'_>, &mut [bool]) -> Answered + Send + Sync + 'a,
    {
        let setter = sys::megalo_problem_set_constraint_batch;
        // SAFETY: they match.
        unsafe { self.hook(Slot::Constraint, setter, Some(ask_grid::<bool, F>), flags, block) }
    }

    pub(crate) fn hook_finish_cost<F>(&mut self, block: F) -> Result<()>
    where
        F: Fn(Question<'_>, &mut [f64]) -> Answered + Send + Sync + 'a,
    {
        let setter = sys::megalo_problem_set_finish_cost_batch;
        // SAFETY: they match.
        unsafe { self.hook(Slot::FinishCost, setter, Some(ask_finishes::<F>), 0, block) }
    }
}

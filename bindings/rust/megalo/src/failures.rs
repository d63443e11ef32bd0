//! Carries the panics and errors of closures around the C frames between them and the caller.
//!
//! Several solves may share a problem, and a worker thread does not know which one it serves. So a
//! failing callback returns a ticket, which the library quotes in the message of that solve.

use std::any::Any;
use std::ffi::c_int;
use std::panic::{catch_unwind, resume_unwind, AssertUnwindSafe};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::error::Cause;
use crate::Result;

pub(crate) type Panic = Box<dyn Any + Send>;

enum Failure {
    Panic(Panic),
    Error(Cause),
}

#[derive(Default)]
struct State {
    running_calls: usize,
    last_ticket: c_int,
    caught: Vec<(c_int, Failure)>,
}

#[derive(Default)]
pub(crate) struct Failures(Mutex<State>);

impl Failures {
    fn lock(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs a closure on behalf of C, and gives the status to return to it.
    #[inline]
    pub(crate) fn catch(&self, work: impl FnOnce() -> std::result::Result<(), Cause>) -> c_int {
        // The panic is resumed, so the caller sees no more broken state than after any other.
        match catch_unwind(AssertUnwindSafe(work)) {
            Ok(Ok(())) => 0,
            Ok(Err(cause)) => self.keep(Failure::Error(cause)),
            Err(panic) => self.keep(Failure::Panic(panic)),
        }
    }

    #[cold]
    fn keep(&self, failure: Failure) -> c_int {
        let mut state = self.lock();
        let ticket = state.last_ticket % c_int::MAX + 1;
        state.last_ticket = ticket;
        state.caught.push((ticket, failure));
        ticket
    }

    /// Makes a call that may run callbacks, and then delivers their panic or error.
    pub(crate) fn deliver(&self, call: impl FnOnce() -> Result<()>) -> Result<()> {
        self.lock().running_calls += 1;
        let result = call();
        let message = result.as_ref().err().map_or("", |error| &error.message);
        let (subject, rest) = message.split_once(" returned ").unwrap_or((message, ""));
        let ticket = rest.split(' ').next().and_then(|word| word.parse().ok());
        let subject = subject.to_owned();
        let caught = self.collect(ticket);

        let Err(mut error) = result else {
            return Ok(());
        };
        for (its_ticket, failure) in caught {
            match failure {
                Failure::Panic(panic) => resume_unwind(panic),
                Failure::Error(cause) if Some(its_ticket) == ticket => {
                    error.message = format!("{subject} failed");
                    error.source = Some(cause);
                }
                Failure::Error(_) => {}
            }
        }
        Err(error)
    }

    /// Ends a call. The last one to end also takes the failures that came second in their solve.
    fn collect(&self, ticket: Option<c_int>) -> Vec<(c_int, Failure)> {
        let mut state = self.lock();
        state.running_calls -= 1;
        let is_last = state.running_calls == 0;
        let (taken, left) = std::mem::take(&mut state.caught)
            .into_iter()
            .partition(|caught| is_last || Some(caught.0) == ticket);
        state.caught = left;
        taken
    }
}

use crate::convert::int;
use crate::handle::Handle;
use crate::{sys, Result};

/// One visit: a megalopolis and the job done in it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Step {
    /// The megalopolis.
    pub megalopolis: usize,
    /// The point at which it is entered.
    pub entry: usize,
    /// The point at which it is left.
    pub exit: usize,
}

/// A start and a sequence of visits. [`Problem::evaluate`](crate::Problem::evaluate) checks one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Route {
    /// The point that it starts from.
    pub start: usize,
    /// The visits, in order.
    pub steps: Vec<Step>,
}

impl Route {
    /// The megalopolises in the order of their visits.
    pub fn order(&self) -> Vec<usize> {
        self.steps.iter().map(|step| step.megalopolis).collect()
    }

    /// # Safety
    /// `route` is live and has a start.
    pub(crate) unsafe fn from_raw(route: *const sys::megalo_route) -> Self {
        // SAFETY: the caller's promise.
        unsafe {
            let steps = (0..sys::megalo_route_length(route)).map(|step| Step {
                megalopolis: sys::megalo_route_megalopolis(route, step) as usize,
                entry: sys::megalo_route_entry(route, step) as usize,
                exit: sys::megalo_route_exit(route, step) as usize,
            });
            Self { start: sys::megalo_route_start(route) as usize, steps: steps.collect() }
        }
    }

    pub(crate) fn to_handle(&self) -> Result<Handle<sys::megalo_route>> {
        let route = Handle::new();
        // SAFETY: the handle is ours alone.
        route.check(unsafe { sys::megalo_route_begin(route.raw(), int(self.start)?) })?;
        for step in &self.steps {
            let (megalopolis, entry, exit) =
                (int(step.megalopolis)?, int(step.entry)?, int(step.exit)?);
            // SAFETY: the handle is ours alone.
            route.check(unsafe {
                sys::megalo_route_append(route.raw(), megalopolis, entry, exit)
            })?;
        }
        Ok(route)
    }
}

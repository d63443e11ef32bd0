//! Panics and errors in closures.

use std::error::Error as _;
use std::panic::{catch_unwind, resume_unwind, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::Barrier;
use std::{io, thread};

use megalo::{ErrorKind, Instance, Options, Plan};

use crate::{exact, in_repository, pairs_of_points, scratch};

#[derive(Debug, PartialEq)]
struct Payload(u32);

fn explode<T>(mark: u32) -> T {
    resume_unwind(Box::new(Payload(mark)))
}

fn payload_of<T: std::fmt::Debug>(call: impl FnOnce() -> T) -> Payload {
    *catch_unwind(AssertUnwindSafe(call)).unwrap_err().downcast().unwrap()
}

#[test]
fn a_panic_is_resumed_and_leaves_the_problem_usable() {
    let armed = AtomicBool::new(false);
    let mut problem = pairs_of_points(8);
    let cost = |_, _, list: &megalo::List| match armed.load(Ordering::Relaxed) && list.len() == 4 {
        true => explode(1),
        false => 1.0,
    };
    problem.set_move_surcharge(cost).unwrap();
    let route = problem.solve(&exact()).unwrap().route.unwrap();

    armed.store(true, Ordering::Relaxed);
    for threads in [1, 4] {
        assert_eq!(payload_of(|| problem.solve(&exact().threads(threads))), Payload(1));
    }
    assert_eq!(payload_of(|| problem.evaluate(&route)), Payload(1));
    armed.store(false, Ordering::Relaxed);
    assert_eq!(problem.solve(&exact()).unwrap().cost, 8.0);
}

#[test]
fn a_panic_in_a_progress_closure_is_resumed() {
    let problem = pairs_of_points(3);
    assert_eq!(payload_of(|| problem.solve_with_progress(&exact(), |_| explode(2))), Payload(2));
}

#[test]
fn a_panic_comes_through_instances_and_plans() {
    let mut instance = Instance::read(in_repository("examples/data/courier.sop")).unwrap();
    let route = instance.problem().solve(&exact()).unwrap().route.unwrap();
    instance.problem_mut().set_finish_cost(|_| explode::<f64>(3)).unwrap();
    assert_eq!(payload_of(|| instance.write_tour(&route, scratch("never.tour"))), Payload(3));

    let mut plan = Plan::new();
    plan.prepare(&crate::cutting::washers(), &exact()).unwrap();
    plan.problem_mut().unwrap().set_finish_cost(|_| explode::<f64>(4)).unwrap();
    assert_eq!(payload_of(|| plan.solve(&exact())), Payload(4));
}

#[test]
fn an_error_becomes_the_source_and_keeps_the_best_route() {
    let mut problem = pairs_of_points(3);
    let route = problem.solve(&exact()).unwrap().route.unwrap();
    let used: Vec<_> = route.steps.iter().map(|step| step.entry).collect();
    let surcharge = move |entry, _, _: &megalo::List| match used.contains(&entry) {
        true => Ok(1.0),
        false => Err(io::Error::from(io::ErrorKind::NotFound)),
    };
    problem.set_job_surcharge(surcharge).unwrap();

    let error = problem.solve(&exact().route(route.clone())).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Callback);
    assert_eq!(error.to_string(), "the job surcharge callback failed");
    let source: &io::Error = error.source().unwrap().downcast_ref().unwrap();
    assert_eq!(source.kind(), io::ErrorKind::NotFound);
    assert_eq!(error.solution().unwrap().route, Some(route));
}

#[test]
fn solves_that_share_a_problem_each_get_their_own_failure() {
    let together = Barrier::new(4);
    let mut problem = pairs_of_points(2);
    let fail = |_| {
        together.wait();
        Err::<f64, _>(format!("{:?}", thread::current().id()))
    };
    problem.set_finish_cost(fail).unwrap();
    thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| {
                let error = problem.solve(&exact().threads(1)).unwrap_err();
                let expected = format!("{:?}", thread::current().id());
                assert_eq!(error.source().unwrap().to_string(), expected);
            });
        }
    });
}

#[test]
fn a_bad_or_missing_cost_is_an_error() {
    let mut problem = pairs_of_points(2);
    problem.set_finish_cost(|_| -1.0).unwrap();
    assert_eq!(problem.solve(&Options::new()).unwrap_err().kind(), ErrorKind::Cost);
    problem.set_finish_cost_batch(|_, _| ()).unwrap();
    assert_eq!(problem.solve(&Options::new()).unwrap_err().kind(), ErrorKind::Cost);
}

use std::ops::ControlFlow;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use megalo::{Cancel, Method, Options, Problem, Status, Stop};

use crate::{exact, pairs_of_points, scatter};

fn large() -> Problem<'static> {
    let mut problem = pairs_of_points(40);
    problem.set_move_cost(scatter).unwrap();
    problem
}

fn endless() -> Options {
    Options::new().method(Method::Heuristic).time_limit(None).threads(2)
}

#[test]
fn another_thread_cancels_and_the_best_route_is_kept() {
    let (problem, cancel) = (large(), Cancel::new());
    let options = endless().cancel(&cancel);
    let (sender, costs) = mpsc::channel();
    let solver = thread::spawn(move || {
        problem.solve_with_progress(&options, |so_far| {
            sender.send(so_far.cost).unwrap();
            ControlFlow::Continue(())
        })
    });
    let first = costs.iter().find(|cost| cost.is_finite()).unwrap();
    cancel.cancel();
    let solution = solver.join().unwrap().unwrap();
    assert_eq!((solution.status, solution.stop), (Status::Feasible, Stop::Cancelled));
    assert!(solution.cost <= first && cancel.is_cancelled());
    cancel.reset();
    assert!(!cancel.is_cancelled());
}

#[test]
fn progress_runs_on_the_calling_thread_and_can_stop_the_solve() {
    let (caller, mut seen) = (thread::current().id(), f64::INFINITY);
    let solution = large().solve_with_progress(&endless(), |so_far| {
        assert_eq!(thread::current().id(), caller);
        seen = so_far.cost;
        match so_far.route {
            Some(_) => ControlFlow::Break(()),
            None => ControlFlow::Continue(()),
        }
    });
    let solution = solution.unwrap();
    assert_eq!(solution.stop, Stop::Cancelled);
    assert!(solution.cost <= seen && seen.is_finite());
}

#[test]
fn each_limit_is_named_as_the_reason() {
    let problem = large();
    let stop = |options: Options| problem.solve(&options).unwrap().stop.to_string();
    assert_eq!(stop(endless().time_limit(Duration::ZERO)), "time");
    assert_eq!(stop(endless().work_limit(1000)), "work");
    assert_eq!(stop(exact().memory_limit(1 << 20)), "memory");
    assert_eq!(stop(exact().set("memory_limit", "1M")), "memory");
}

#[test]
fn a_seed_and_a_work_limit_repeat_the_route() {
    let (problem, options) = (large(), endless().work_limit(1_000_000));
    let route = |seed| problem.solve(&options.clone().seed(seed)).unwrap().route.unwrap();
    assert_eq!(route(7), route(7));
    assert_ne!(route(7), route(8));
}

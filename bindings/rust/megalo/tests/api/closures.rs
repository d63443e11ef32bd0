//! Each form of each closure, against a search of all routes.

use std::sync::{Arc, Mutex};

use megalo::{List, Problem, Route, Step};

use crate::{exact, pairs_of_points, scatter};

const SIZE: usize = 4;

fn surcharge(from: usize, to: usize, list: u64) -> f64 {
    scatter(from + list as usize, to)
}

fn job(entry: usize, exit: usize, list: u64) -> f64 {
    scatter(exit, entry + list as usize)
}

fn allows(from: usize, entry: usize, list: u64) -> bool {
    surcharge(entry, from, list) > 7.0
}

fn finish(point: usize) -> f64 {
    scatter(3, point)
}

/// The least cost from a position. Unless `sees_from`, surcharges and constraints get 0 for it.
fn best(at: usize, list: u64, sees_from: bool) -> f64 {
    let from = if sees_from { at } else { 0 };
    let mut least = if list == 0 { finish(at) } else { f64::INFINITY };
    for j in (0..SIZE).filter(|j| (list >> j) & 1 == 1) {
        for (entry, exit) in jobs(j).into_iter().filter(|job| allows(from, job.0, list)) {
            let step = scatter(at, entry) + surcharge(from, entry, list) + job(entry, exit, list);
            least = least.min(step + best(exit, list ^ (1 << j), sees_from));
        }
    }
    least
}

fn jobs(j: usize) -> [(usize, usize); 2] {
    [(2 * j + 1, 2 * j + 2), (2 * j + 2, 2 * j + 1)]
}

fn bits(list: &List) -> u64 {
    list.iter().map(|j| 1 << j).sum()
}

fn fill<T>(from: &[usize], to: &[usize], answers: &mut [T], one: impl Fn(usize, usize) -> T) {
    assert_eq!(answers.len(), from.len() * to.len());
    for (at, answer) in answers.iter_mut().enumerate() {
        *answer = one(from[at / to.len()], to[at % to.len()]);
    }
}

fn check(problem: &mut Problem, sees_from: bool) {
    let all_jobs = (0..SIZE).flat_map(jobs).map(|(entry, exit)| (entry, exit, 0.0));
    problem.add_jobs(all_jobs).unwrap();
    let solution = problem.solve(&exact()).unwrap();
    assert_eq!(solution.cost, best(0, (1 << SIZE) - 1, sees_from));
    assert_eq!(problem.evaluate(&solution.route.unwrap()).unwrap(), solution.cost);
}

#[test]
fn simple_closures_give_the_optimum() -> megalo::Result<()> {
    let mut problem = pairs_of_points(SIZE);
    problem.set_move_cost(scatter)?;
    problem.set_move_surcharge(|from, to, list| surcharge(from, to, bits(list)))?;
    problem.set_job_surcharge(|entry, exit, list| job(entry, exit, bits(list)))?;
    problem.set_constraint(|from, entry, list| allows(from, entry, bits(list)))?;
    problem.set_finish_cost(finish)?;
    check(&mut problem, true);

    problem.set_entry_surcharge(|to, list| surcharge(0, to, bits(list)))?;
    problem.set_entry_constraint(|entry, list| allows(0, entry, bits(list)))?;
    check(&mut problem, false);
    Ok(())
}

#[test]
fn batch_closures_give_the_optimum() -> megalo::Result<()> {
    let mut problem = pairs_of_points(SIZE);
    problem.set_move_cost_batch(|from, to, costs| fill(from, to, costs, scatter))?;
    problem.set_move_surcharge_batch(|from, to, list, costs| {
        fill(from, to, costs, |x, e| surcharge(x, e, bits(list)))
    })?;
    problem.set_job_surcharge_batch(|entries, exits, list, costs| {
        for (i, cost) in costs.iter_mut().enumerate() {
            *cost = job(entries[i], exits[i], bits(list));
        }
    })?;
    problem.set_constraint_batch(|from, entries, list, allowed| {
        fill(from, entries, allowed, |x, e| allows(x, e, bits(list)))
    })?;
    problem.set_finish_cost_batch(|points, costs| fill(&[0], points, costs, |_, x| finish(x)))?;
    check(&mut problem, true);

    problem.set_entry_surcharge_batch(|to, list, costs| {
        fill(&[0], to, costs, |x, e| surcharge(x, e, bits(list)))
    })?;
    problem.set_entry_constraint_batch(|entries, list, allowed| {
        fill(&[0], entries, allowed, |x, e| allows(x, e, bits(list)))
    })?;
    check(&mut problem, false);
    Ok(())
}

#[test]
fn a_list_of_several_words_holds_what_remains() {
    const LONG: usize = 130;
    let sizes = Mutex::new(Vec::new());
    let mut problem = pairs_of_points(LONG);
    problem.set_closed(true).unwrap();
    let look = |_, to: usize, list: &List| {
        let first = if to == 0 { LONG } else { (to - 1) / 2 };
        assert!(list.iter().eq(first..LONG), "{list:?}");
        assert!((0..200).all(|j| list.contains(j) == (first..LONG).contains(&j)));
        assert_eq!((list.is_empty(), list.words().len()), (to == 0, 3));
        sizes.lock().unwrap().push(list.len());
        0.0
    };
    problem.set_move_surcharge(look).unwrap();
    let step = |j| Step { megalopolis: j, entry: 2 * j + 1, exit: 2 * j + 1 };
    problem.evaluate(&Route { start: 0, steps: (0..LONG).map(step).collect() }).unwrap();
    let mut sizes = sizes.lock().unwrap();
    sizes.sort();
    sizes.dedup();
    assert!(sizes.iter().copied().eq(0..=LONG));
}

#[test]
fn a_closure_is_dropped_when_it_is_replaced_or_its_problem_goes() {
    let shared = Arc::new(1.0);
    let mut problem = pairs_of_points(2);
    for _ in 0..3 {
        let cost = Arc::clone(&shared);
        problem.set_finish_cost(move |_| *cost).unwrap();
    }
    assert_eq!(Arc::strong_count(&shared), 2);
    let cost = std::thread::spawn(move || problem.solve(&exact()).unwrap().cost);
    assert_eq!((cost.join().unwrap(), Arc::strong_count(&shared)), (1.0, 1));
}

//! Each declared form against a plain closure that says the same.

use std::sync::Mutex;

use megalo::{ErrorKind, List, Problem, Promise, Result, Status, Term};

use crate::{exact, pairs_of_points, scatter, scratch};

const EVERY: [usize; 5] = [0, 1, 2, 3, 4];
const POINTS: usize = 11;

fn moves() -> impl Iterator<Item = (usize, usize)> {
    (0..POINTS * POINTS).map(|cell| (cell / POINTS, cell % POINTS))
}

fn sample<'a>() -> Problem<'a> {
    let mut problem = pairs_of_points(EVERY.len());
    problem.set_matrix(&moves().map(|(from, to)| scatter(from, to)).collect::<Vec<_>>()).unwrap();
    problem
}

fn doses(from: usize, to: usize) -> [f64; 5] {
    EVERY.map(|j| scatter(from + j, to + 2 * j))
}

fn dose(from: usize, to: usize, remaining: &List) -> f64 {
    remaining.iter().map(|j| doses(from, to)[j]).sum()
}

fn optimum(state: impl FnOnce(&mut Problem<'static>) -> Result<()>) -> f64 {
    let mut problem = sample();
    state(&mut problem).unwrap();
    let solution = problem.solve(&exact()).unwrap();
    assert_eq!(solution.status, Status::Optimal);
    solution.cost
}

#[test]
fn a_load_scales_moves_and_limits_entries() {
    let waiting = |from, to, remaining: &List| scatter(from, to) * (1 + remaining.len()) as f64;
    let is_open = |entry, remaining: &List| entry > 2 || remaining.len() <= 2;
    let by_closures = |problem: &mut Problem<'static>| {
        problem.set_move_surcharge(waiting)?;
        problem.set_entry_constraint(is_open)
    };
    let declared = optimum(|problem| {
        let load = problem.add_load(&[0.5; 5], 0.5, 2.0)?;
        assert_eq!((load, problem.load_count()), (0, 1));
        problem.set_load_curve(load, 0, &[[0.0, 0.0], [1.5, 0.0]])
    });
    let promised = optimum(|problem| {
        by_closures(problem)?;
        problem.promise_move_surcharge(Promise::BySize)?;
        problem.promise_constraint(Promise::BySize)
    });
    assert_eq!([declared, promised], [optimum(by_closures); 2]);
}

#[test]
fn each_way_to_state_doses_gives_the_same_optimum() {
    let listed = optimum(|problem| {
        let amounts: Vec<_> = moves().flat_map(|(from, to)| doses(from, to)).collect();
        problem.add_move_terms(moves(), Term::while_remains(&EVERY, &amounts))?;
        assert_eq!(problem.term_count(), POINTS * POINTS);
        Ok(())
    });
    let on_demand = optimum(|problem| {
        problem.set_move_terms(|from, to, terms| {
            terms.add(Term::while_remains(&EVERY, &doses(from, to)))
        })
    });
    let in_batches = optimum(|problem| {
        problem.set_move_terms_batch(|from, to, terms| {
            let amounts: Vec<_> = from.iter().zip(to).flat_map(|(&a, &b)| doses(a, b)).collect();
            terms.add(Term::while_remains(&EVERY, &amounts))
        })
    });
    let promised = optimum(|problem| {
        problem.set_move_surcharge(dose)?;
        problem.promise_move_surcharge(Promise::Additive)
    });
    let plain = optimum(|problem| problem.set_move_surcharge(dose));
    assert_eq!([listed, on_demand, in_batches, promised], [plain; 4]);
}

#[test]
fn a_job_pays_a_jump_once_enough_is_done() {
    let jump = [[0.0, 0.0], [1.0, 0.0], [1.0, 9.0], [5.0, 9.0]];
    let term = Term::once_done(&EVERY, &[1.0; 5]).through(&jump);
    let declared = optimum(|problem| (1..7).try_for_each(|at| problem.add_job_term(at, at, term)));
    let plain = optimum(|problem| {
        problem.set_job_surcharge(|entry, _, remaining| {
            f64::from(entry < 7 && remaining.done().len() > 1) * 9.0
        })
    });
    assert_eq!(declared, plain);
    assert!(declared > optimum(|_| Ok(())));
}

#[test]
fn what_is_done_is_the_rest() {
    let seen = Mutex::new(Vec::new());
    let mut problem = sample();
    problem.set_resume([0, 2, 3], 5).unwrap();
    let note = |_, remaining: &List| {
        let done = remaining.done();
        assert!(done.contains(2) && !done.contains(5) && !done.is_empty());
        seen.lock().unwrap().push(format!("{done:?}"));
        0.0
    };
    problem.set_entry_surcharge(note).unwrap();
    problem.solve(&exact()).unwrap();
    let mut seen = seen.lock().unwrap().clone();
    seen.sort();
    seen.dedup();
    assert_eq!(seen, ["{0, 1, 2, 3}", "{0, 2, 3, 4}", "{0, 2, 3}"]);
}

#[test]
fn mistakes_are_errors() {
    let mut problem = sample();
    let short = Term::once_done(&EVERY, &[1.0]);
    assert_eq!(problem.add_move_term(0, 1, short).unwrap_err().kind(), ErrorKind::Argument);
    assert_eq!(problem.add_load(&[1.0], 0.0, 0.0).unwrap_err().kind(), ErrorKind::Argument);
    assert_eq!(problem.promise_constraint(Promise::BySize).unwrap_err().kind(), ErrorKind::State);

    problem.set_job_surcharge(|_, _, remaining| (remaining.words()[0] % 7) as f64).unwrap();
    problem.promise_job_surcharge(Promise::Additive).unwrap();
    let broken = problem.solve(&exact()).unwrap_err();
    assert!(broken.kind() == ErrorKind::Callback && broken.to_string().contains("point"));

    let mut problem = sample();
    problem.set_move_terms(|_, _, terms| terms.add(Term::once_done(&[7], &[1.0]))).unwrap();
    assert!(problem.solve(&exact()).unwrap_err().to_string().contains("no megalopolis 7"));
}

#[test]
fn a_problem_without_closures_is_saved_loaded_and_cloned() -> Result<()> {
    let mut problem = sample();
    problem.add_load(&[1.0, 0.1, 3.0, -1.0, 2.0], 1.0, 0.3)?;
    problem.add_move_term(0, 1, Term::while_remains(&[4], &[f64::INFINITY]))?;
    let (path, text) = (scratch("saved.json"), problem.to_json()?);
    problem.save(&path)?;
    for mut other in [Problem::load(&path)?, Problem::from_json(&text)?, problem.try_clone()?] {
        assert_eq!(other.to_json()?, text);
        assert_eq!(other.solve(&exact())?.cost, problem.solve(&exact())?.cost);
    }
    problem.set_finish_cost(|_| 1.0)?;
    assert!(problem.save(&path).unwrap_err().to_string().contains("finish costs"));
    assert_eq!(problem.try_clone().unwrap_err().kind(), ErrorKind::State);
    Ok(())
}

use megalo::{ErrorKind, Metric, Options, Problem, Route, Rule, Status, Step, Stop};

use crate::{exact, pairs_of_points};

/// The start and three megalopolises of two points, at x = 0 to 6.
fn line() -> Problem<'static> {
    let mut problem = pairs_of_points(3);
    let places: Vec<_> = (0..7).map(|x| [f64::from(x), 0.0]).collect();
    problem.set_coordinates(&places, Metric::Manhattan).unwrap();
    problem
}

fn optimum(problem: &Problem) -> f64 {
    let solution = problem.solve(&exact()).unwrap();
    assert_eq!((solution.status, solution.stop), (Status::Optimal, Stop::Finished));
    assert_eq!(problem.evaluate(&solution.route.unwrap()).unwrap(), solution.cost);
    solution.cost
}

#[test]
fn jobs_and_pairs_shape_the_route() {
    let mut problem = line();
    problem.add_jobs([(1, 2, 0.5), (4, 3, 0.25)]).unwrap();
    problem.add_job(6, 5, 0.0).unwrap();
    problem.add_pair(2, 1).unwrap();
    let solution = problem.solve(&exact()).unwrap();
    let steps = [(0, 1, 2), (2, 6, 5), (1, 4, 3)].map(|(megalopolis, entry, exit)| Step {
        megalopolis,
        entry,
        exit,
    });
    assert_eq!(solution.route, Some(Route { start: 0, steps: steps.into() }));
    assert_eq!((solution.cost, solution.lower_bound, solution.gap), (6.75, 6.75, 0.0));
    assert_eq!(format!("{solution:.1}"), "optimal, cost 6.8");
    assert_eq!((problem.megalopolis_count(), problem.pair_count()), (3, 1));
    assert_eq!(
        [0, 3, usize::MAX].map(|point| problem.megalopolis_of(point)),
        [None, Some(1), None]
    );
}

#[test]
fn starts_and_ends_are_paid_for() {
    let mut problem = line();
    assert_eq!(optimum(&problem), 5.0);
    problem.set_closed(true).unwrap();
    assert_eq!(optimum(&problem), 10.0);
    problem.set_end(4).unwrap();
    assert_eq!(optimum(&problem), 6.0);
    problem.set_end(None).unwrap();
    problem.set_finish_costs(&[2.0; 7]).unwrap();
    problem.set_starts([(0, 0.5)]).unwrap();
    assert_eq!(optimum(&problem), 7.5);
}

#[test]
fn a_resumed_route_holds_only_what_remains() {
    let mut problem = line();
    problem.set_resume([2], 6).unwrap();
    assert_eq!(problem.solve(&exact()).unwrap().route.unwrap().order(), [1, 0]);
    problem.set_resume([], None).unwrap();
    assert_eq!(optimum(&problem), 5.0);
}

#[test]
fn rules_close_entries_until_no_route_is_left() {
    let mut problem = line();
    problem.add_rule(Rule::ClosedWhileRemains, 5, 2).unwrap();
    assert_eq!(optimum(&problem), 6.0);
    problem.add_pair(0, 1).unwrap();
    problem.add_rules(Rule::ClosedOnceDone, [(3, 0), (4, 0)]).unwrap();
    let solution = problem.solve(&exact()).unwrap();
    assert_eq!((solution.status, solution.route), (Status::Infeasible, None));
    assert_eq!(problem.rule_count(), 3);
}

#[test]
fn a_matrix_is_read_by_rows() {
    let mut problem = pairs_of_points(1);
    problem.set_matrix(&[0.0, 7.0, 4.0, 1.0, 0.0, 9.0, 2.0, 9.0, 0.0]).unwrap();
    assert_eq!(optimum(&problem), 4.0);
}

#[test]
fn the_estimate_counts_the_lists_that_are_built() {
    let problem = line();
    let estimate = problem.estimate(&exact()).unwrap();
    assert!(estimate.is_complete && estimate.memory > 0.0);
    assert_eq!(estimate.lists, 7.0);
    let statistics = problem.solve(&exact()).unwrap().statistics;
    assert_eq!((statistics["lists"], statistics["positions"]), (7.0, estimate.positions));
}

#[test]
fn a_cycle_names_its_members_and_changes_nothing() {
    let mut problem = line();
    problem.set_name(1, "lid").unwrap();
    let error = problem.add_pairs([(0, 1), (1, 0)]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Cycle);
    assert!(error.to_string().contains("lid"), "{error}");
    assert_eq!(optimum(&problem), 5.0);
}

#[test]
fn bad_arguments_are_errors() {
    let mut problem = line();
    let results = [
        problem.set_matrix(&[1.0; 48]),
        problem.set_finish_costs(&[]),
        problem.set_coordinates(&[[0.0; 2]; 6], Metric::Euclidean),
        problem.set_coordinates(&[[0.0; 0]; 7], Metric::Euclidean),
        problem.add_megalopolis([]).map(drop),
        problem.add_pair(0, 3),
        problem.set_end(usize::MAX),
        problem.set_name(0, "a\0b"),
        problem.solve(&Options::new().set("speed", 1)).map(drop),
        problem.solve(&Options::new().threads(5000)).map(drop),
    ];
    for (case, result) in results.into_iter().enumerate() {
        assert_eq!(result.unwrap_err().kind(), ErrorKind::Argument, "case {case}");
    }
    assert_eq!(problem.add_job(1, 2, -1.0).unwrap_err().kind(), ErrorKind::Cost);
    let short = Route { start: 0, steps: Vec::new() };
    assert_eq!(problem.evaluate(&short).unwrap_err().kind(), ErrorKind::Route);
    assert_eq!(problem.solve(&exact().route(short)).unwrap_err().kind(), ErrorKind::Route);
    assert_eq!(Problem::new().solve(&exact()).unwrap_err().kind(), ErrorKind::State);
}

#[test]
fn the_bottleneck_is_the_dearest_step() -> megalo::Result<()> {
    let text = "TYPE TRP\nDIMENSION 3\nEDGE_WEIGHT_SECTION\n0 1 5\n0 0 7\n0 4 0";
    let mut problem =
        megalo::Instance::parse_with(text, megalo::Objective::Bottleneck)?.into_problem();
    assert_eq!(Problem::from_json(problem.to_json()?)?.objective(), megalo::Objective::Bottleneck);
    let solution = problem.solve(&exact())?;
    assert_eq!((solution.cost, solution.statistics["sum"]), (5.0, 9.0));
    assert!(problem.set_objective(megalo::Objective::Latency).is_err());
    problem.set_objective(megalo::Objective::Sum)?;
    assert_eq!(problem.solve(&exact())?.cost, 8.0);
    Ok(())
}

#[test]
fn an_infeasible_solve_says_why() -> megalo::Result<()> {
    let mut problem = pairs_of_points(2);
    problem.set_name(1, "yard")?;
    problem.add_pair(0, 1)?;
    problem.add_rules(megalo::Rule::ClosedOnceDone, [(3, 0), (4, 0)])?;
    let line = problem.solve(&exact())?.to_string();
    assert!(line.starts_with("infeasible: yard is always closed"), "{line}");
    Ok(())
}

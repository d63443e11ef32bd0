use std::panic::{catch_unwind, AssertUnwindSafe};
use std::{fs, mem};

use megalo::{ErrorKind, Instance, Objective};

use crate::{exact, in_repository, scratch};

fn courier<'a>() -> Instance<'a> {
    Instance::read(in_repository("examples/data/courier.sop")).unwrap()
}

#[test]
fn a_route_survives_nodes_and_tour_files() -> Result<(), Box<dyn std::error::Error>> {
    let mut instance = courier();
    assert_eq!((instance.name().as_str(), instance.file_type()), ("courier", "SOP"));
    assert_eq!((instance.node_count(), instance.set_count()), (12, 12));
    assert_eq!(
        (instance.weight_type(), instance.set_of(3), instance.set_of(0)),
        ("EXPLICIT", Some(3), None)
    );

    let solution = instance.problem().solve(&exact())?;
    assert_eq!(solution.cost, 247.0);
    let route = solution.route.unwrap();
    let nodes = instance.route_to_nodes(&route)?;
    assert_eq!((nodes.len(), nodes[0], nodes[11]), (12, 1, 12));
    assert_eq!(instance.nodes_to_route(nodes)?, route);

    let path = scratch("курьер.tour");
    instance.write_tour(&route, &path)?;
    assert_eq!(instance.read_tour(&path)?, route);
    assert_eq!(instance.parse_tour(fs::read(&path)?)?, route);
    Ok(())
}

#[test]
fn bad_files_are_errors_of_their_kind() {
    assert_eq!(Instance::read(scratch("absent")).unwrap_err().kind(), ErrorKind::Io);
    assert_eq!(Instance::parse("").unwrap_err().kind(), ErrorKind::Format);
    assert_eq!(courier().parse_tour("1 2 12").unwrap_err().kind(), ErrorKind::Route);
    assert_eq!(courier().problem_mut().add_points(1).unwrap_err().kind(), ErrorKind::State);
}

#[test]
fn a_problem_outlives_the_instance_that_it_is_taken_from() {
    let mut instance = courier();
    instance.problem_mut().set_finish_cost(|_| 3.0).unwrap();
    let problem = mem::take(instance.problem_mut());
    assert!(catch_unwind(AssertUnwindSafe(move || instance.name())).is_err());
    assert_eq!(problem.solve(&exact()).unwrap().cost, 250.0);
    assert_eq!(courier().into_problem().solve(&exact()).unwrap().cost, 247.0);
}

#[test]
fn latency_sums_the_arrival_times() -> megalo::Result<()> {
    let text = "TYPE ATSP\nDIMENSION 3\nEDGE_WEIGHT_SECTION\n0 1 9\n9 0 2\n4 9 0";
    let instance = Instance::parse_with(text, Objective::Latency)?;
    assert_eq!((instance.objective(), instance.warning()), (Objective::Latency, None));
    assert_eq!(instance.problem().solve(&exact())?.cost, 1.0 + 3.0 + 7.0);
    assert_eq!(Instance::parse(text)?.objective(), Objective::Sum);
    let path = in_repository("examples/data/courier.sop");
    assert_eq!(Instance::read_with(path, Objective::Latency)?.objective(), Objective::Latency);
    Ok(())
}

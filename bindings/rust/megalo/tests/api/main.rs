//! One program for all tests, as linking takes longer than running them.

mod closures;
mod cutting;
mod drawings;
mod failures;
mod files;
mod lists;
mod machines;
mod problems;
mod stopping;

use std::path::{Path, PathBuf};

use megalo::{Method, Options, Problem};

/// A start at point 0, and megalopolis j of the points 2j + 1 and 2j + 2, with no costs.
fn pairs_of_points<'a>(count: usize) -> Problem<'a> {
    let mut problem = Problem::new();
    problem.add_points(1 + 2 * count).unwrap();
    for j in 0..count {
        assert_eq!(problem.add_megalopolis([2 * j + 1, 2 * j + 2]).unwrap(), j);
    }
    problem.set_start(0).unwrap();
    problem
}

/// An uneven whole number, which tells its arguments apart.
fn scatter(from: usize, to: usize) -> f64 {
    ((from * 37 + to * to * 11 + from * to * 5) % 23 + 1) as f64
}

fn exact() -> Options {
    Options::new().method(Method::Full).threads(2)
}

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../..").join(path)
}

fn scratch(name: &str) -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join(name)
}

#[test]
fn the_crate_has_the_version_of_the_library() {
    assert_eq!(megalo::version(), env!("CARGO_PKG_VERSION"));
}

#[test]
fn every_type_can_be_sent_and_shared() {
    fn check<T: Send + Sync + std::fmt::Debug>() {}
    use megalo::{Cancel, Error, Instance, Plan, Sheet, Solution};
    check::<(Problem, Options, Cancel, Solution, Error, Instance, Sheet, Plan)>();
}

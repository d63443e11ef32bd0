use std::f64::consts::TAU;
use std::fs;
use std::ops::ControlFlow;

use megalo::{Cancel, ErrorKind, Plan, Role, Sheet, Status, Stop};

use crate::{exact, in_repository, scratch};

/// Contours 0 and 2 are outlines, 1 and 3 their holes, and 4 the stock.
pub fn washers() -> Sheet {
    let mut sheet = Sheet::new();
    for x in [30.0, 90.0] {
        sheet.add_circle("washer", [x, 30.0], 20.0).unwrap();
        sheet.add_circle("bore", [x, 30.0], 8.0).unwrap();
    }
    sheet.add_stock([[0.0, 0.0], [120.0, 0.0], [120.0, 60.0], [0.0, 60.0]]).unwrap();
    sheet.prepare().unwrap();
    sheet
}

fn order(plan: &Plan) -> Vec<usize> {
    plan.cuts().iter().map(|cut| cut.contour).collect()
}

#[test]
fn a_sheet_tells_what_lies_inside_what() {
    let mut sheet = washers();
    sheet.add_contour("slit", [[85.0, 45.0, 0.5], [95.0, 45.0, 0.0]], false).unwrap();
    assert_eq!(sheet.contours(), []);
    sheet.prepare().unwrap();
    let contours = sheet.contours();
    let roles: Vec<_> = contours.iter().map(|contour| contour.role).collect();
    use Role::{Hole, Open, Part, Stock};
    assert_eq!(roles, [Part, Hole, Part, Hole, Open, Stock]);
    let (bore, slit) = (&contours[3], &contours[4]);
    assert_eq!((bore.layer.as_str(), bore.parent, bore.depth), ("bore", Some(2), 1));
    assert!(bore.closed && !slit.closed && (bore.length - 8.0 * TAU).abs() < 1e-9);
    assert_eq!((slit.vertices.len(), slit.vertices[1]), (2, [95.0, 45.0].into()));
    assert!((slit.vertices[0].bulge - 0.5).abs() < 1e-9);
    assert_eq!(contours[0].parent, None);
}

#[test]
fn drawings_are_read_with_settings_and_warnings() -> Result<(), Box<dyn std::error::Error>> {
    let path = in_repository("tests/cases/doubled.dxf");
    let sheet = Sheet::from_dxf(&path)?;
    assert!(sheet
        .warnings()
        .iter()
        .any(|warning| warning.kind == "duplicate" && warning.at.is_some()));

    let mut larger = Sheet::new();
    larger.set("units", "cm")?;
    larger.set("tolerance", 0.5)?;
    larger.parse_dxf(fs::read(&path)?)?;
    assert!((larger.contours()[0].length / sheet.contours()[0].length - 10.0).abs() < 1e-9);
    assert_eq!((larger.number("tolerance"), larger.number("kerf")), (Some(0.5), None));
    assert_eq!(larger.set("units", "ell").unwrap_err().kind(), ErrorKind::Argument);
    assert_eq!(larger.parse_dxf("no drawing").unwrap_err().kind(), ErrorKind::Format);
    Ok(())
}

#[test]
fn a_plan_cuts_holes_first_and_writes_what_it_holds() -> Result<(), Box<dyn std::error::Error>> {
    let mut plan = Plan::new();
    assert_eq!(plan.gcode().unwrap_err().kind(), ErrorKind::State);
    plan.set("lead_in", 2)?;
    plan.set("one_part", true)?;
    plan.set("torch_on", "M4 S800")?;
    assert_eq!(
        (plan.number("lead_in"), plan.text("torch_on")),
        (Some(2.0), Some("M4 S800".into()))
    );
    plan.make(&washers(), &exact())?;

    assert_eq!((plan.status(), plan.stop(), plan.gap()), (Status::Optimal, Stop::Finished, 0.0));
    assert_eq!((plan.figure("time"), plan.lower_bound()), (Some(plan.cost()), plan.cost()));
    assert_eq!(order(&plan), [1, 0, 3, 2]);
    let cuts = plan.cuts();
    let travel: f64 = cuts.iter().map(|cut| cut.travel).sum();
    assert!((travel - plan.figure("travel").unwrap()).abs() < 1e-9);
    for cut in cuts {
        let ends = [cut.vertices[0], cut.vertices[cut.vertices.len() - 1]];
        assert_eq!(ends.map(|end| [end.x, end.y]), [cut.pierce, cut.off]);
        assert!((cut.lead_in - 2.0).abs() + (cut.lead_out - 1.0).abs() < 1e-9 && cut.length > 50.0);
    }

    plan.write_gcode(scratch("washers.nc"))?;
    plan.write_svg(scratch("washers.svg"))?;
    assert_eq!(plan.gcode()?.matches("M4 S800").count(), 4);
    assert_eq!(fs::read_to_string(scratch("washers.nc"))?, plan.gcode()?);
    assert_eq!(fs::read_to_string(scratch("washers.svg"))?, plan.svg()?);
    Ok(())
}

#[test]
fn a_prepared_plan_takes_pairs_and_closures() -> megalo::Result<()> {
    let (sheet, mut plan) = (washers(), Plan::new());
    assert!(plan.problem_mut().is_none() && plan.points().is_empty());
    plan.prepare(&sheet, &exact())?;
    let [far, near_hole] = [2, 1].map(|contour| plan.megalopolis_of(contour).unwrap());
    assert_eq!((plan.contour_of(far), plan.megalopolis_of(4)), (Some(2), None));

    let points = plan.points();
    let problem = plan.problem_mut().unwrap();
    problem.add_pair(far, near_hole)?;
    problem.set_entry_constraint(move |entry, _| points[entry][1] > 30.0)?;
    plan.solve(&exact())?;
    assert_eq!(order(&plan), [3, 2, 1, 0]);
    assert!(plan.cuts().iter().all(|cut| cut.pierce[1] > 30.0));

    let mut reports = 0;
    plan.make_with_progress(&sheet, &exact(), |_| {
        reports += 1;
        ControlFlow::Continue(())
    })?;
    assert!(reports > 0 && order(&plan)[0] == 1);
    Ok(())
}

#[test]
fn breaches_are_listed_and_warned_of() -> megalo::Result<()> {
    let mut plan = Plan::new();
    plan.set("void_gap", 100.0)?;
    plan.make(&washers(), &exact())?;
    let [breach] = plan.breaches()[..] else {
        panic!("{:?}", plan.breaches());
    };
    assert_eq!((breach.cut, breach.part), (3, order(&plan)[2]));
    assert!(breach.distance > 10.0 && breach.distance < 100.0);
    assert!(plan.warnings().iter().any(|warning| warning.kind == "breach"));
    Ok(())
}

#[test]
fn a_cancelled_solve_still_leaves_a_plan() -> megalo::Result<()> {
    let (mut plan, cancel) = (Plan::new(), Cancel::new());
    plan.prepare(&washers(), &exact())?;
    cancel.cancel();
    plan.solve_with_progress(&exact().cancel(&cancel), |_| ControlFlow::Continue(()))?;
    assert_eq!((plan.stop(), plan.cuts().len()), (Stop::Cancelled, 4));
    assert!(plan.message().contains("cancelled"));
    Ok(())
}

use megalo::{Cancel, ErrorKind, Role, Sheet};

use crate::in_repository;

#[test]
fn colours_select_and_are_listed() {
    let mut sheet = Sheet::new();
    sheet.set("mark_colours", "blue").unwrap();
    sheet.read_drawing(in_repository("tests/cases/colours.dxf")).unwrap();
    let mark = &sheet.contours()[2];
    assert_eq!((mark.role, &*mark.colour, &*mark.linetype), (Role::Mark, "5", "Continuous"));
    let blue = &sheet.legend()[2];
    assert_eq!((blue.kind, &*blue.name, blue.length), ("colour", "5", 140.0));
    assert_eq!((blue.shapes, blue.marked, blue.left_out), (1, 1, 0));
    assert_eq!(sheet.bounds(), Some([[10.0, 10.0], [110.0, 70.0]]));
}

#[test]
fn each_shape_leads_to_its_contour() {
    let mut sheet = Sheet::new();
    sheet.set("units", "mm").unwrap();
    sheet
        .parse_drawing(r#"<svg viewBox="0 0 20 20"><circle cx="10" cy="10" r="9"/></svg>"#)
        .unwrap();
    assert_eq!(sheet.shape_count(), 1);
    sheet.add_circle("0", [10.0, 10.0], 9.0).unwrap();
    sheet.add_circle("0", [10.0, 10.0], 2.0).unwrap();
    sheet.prepare().unwrap();
    let contours: Vec<_> = (0..4).map(|shape| sheet.contour_of(shape)).collect();
    assert_eq!(contours, [Some(0), Some(0), Some(1), None]);
}

#[test]
fn a_token_stops_reading() {
    let (path, cancel) = (in_repository("tests/cases/sign.dxf"), Cancel::new());
    let mut sheet = Sheet::new();
    sheet.watch(&cancel);
    cancel.cancel();
    assert_eq!(sheet.read_drawing(&path).unwrap_err().kind(), ErrorKind::Stopped);
    assert_eq!(sheet.bounds(), None);
    cancel.reset();
    sheet.read_dxf(&path).unwrap();
    assert_eq!(sheet.contours(), Sheet::from_drawing(&path).unwrap().contours());
}

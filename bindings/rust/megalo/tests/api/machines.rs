use megalo::{ErrorKind, Plan, SheetRule};

use crate::cutting::washers;
use crate::exact;

#[test]
fn a_profile_sets_the_dialect() -> megalo::Result<()> {
    assert!(megalo::machines().contains(&"qtplasmac"));
    assert_eq!(megalo::machine_profile("absent"), None);
    let (mut named, mut copied) = (Plan::new(), Plan::new());
    named.read_machine("qtplasmac")?;
    copied.parse_machine(megalo::machine_profile("qtplasmac").unwrap())?;
    for plan in [&mut named, &mut copied] {
        plan.make(&washers(), &exact())?;
    }
    assert!(named.gcode()?.contains("M3 $0 S1") && named.gcode()? == copied.gcode()?);
    assert_eq!((named.cuts()[0].feed, named.cuts()[0].passes), (1200.0, 1));

    assert!(named.is_set("kerf"));
    named.unset("kerf")?;
    assert!(!named.is_set("kerf") && named.warnings().iter().any(|w| w.kind == "stale"));
    assert_eq!(named.parse_machine("kerf = wide").unwrap_err().kind(), ErrorKind::Format);
    Ok(())
}

#[test]
fn damage_can_forbid_gcode() -> megalo::Result<()> {
    let mut plan = Plan::new();
    plan.set("kerf", 17)?;
    plan.make(&washers(), &exact())?;
    assert!(plan.damage().iter().any(|warning| warning.kind == "swallowed"));
    assert!(plan.failing_warnings().is_empty() && plan.gcode().is_ok());
    plan.set("fail_on", "damage")?;
    assert_eq!(plan.failing_warnings(), plan.damage());
    assert_eq!(plan.gcode().unwrap_err().kind(), ErrorKind::State);
    Ok(())
}

#[test]
fn breaches_name_their_rule() -> megalo::Result<()> {
    let mut plan = Plan::new();
    plan.set("rigidity", 0.9)?;
    plan.make(&washers(), &exact())?;
    let (cuts, breaches) = (plan.cuts(), plan.breaches());
    assert_eq!(breaches.len(), 2);
    for breach in breaches {
        assert_eq!(breach.rule, SheetRule::Rigidity);
        assert!(cuts[breach.cut].rigidity.unwrap() < 0.9);
    }
    assert!(cuts[0].rigidity.is_none() && !cuts[0].lift);
    Ok(())
}

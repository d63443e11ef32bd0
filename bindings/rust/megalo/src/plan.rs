use std::ffi::{c_char, CStr};
use std::fmt;
use std::ops::ControlFlow;
use std::path::Path;
use std::ptr;

use crate::convert::{self, c_path, c_string, string};
use crate::handle::Handle;
use crate::problem::Owner;
use crate::solve::Progress;
use crate::{sys, Options, Problem, Result, Sheet, Solution, Status, Stop, Value, Vertex, Warning};

/// One stretch of cutting, from a pierce to a switch-off.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cut<'p> {
    /// The contour of the sheet that it follows.
    pub contour: usize,
    /// Where the tool is switched on.
    pub pierce: [f64; 2],
    /// Where it is switched off.
    pub off: [f64; 2],
    /// The length of the path between them, leads included.
    pub length: f64,
    /// The length of the lead-in.
    pub lead_in: f64,
    /// The length of the lead-out.
    pub lead_out: f64,
    /// The length of the move to the pierce point.
    pub travel: f64,
    /// The whole tool path.
    pub vertices: &'p [Vertex],
    /// Whether the move to it passes over a loose part or slug. Since 1.1, as are those below.
    pub lift: bool,
    /// The seconds from the pierce to the switch-off of its last pass.
    pub time: f64,
    /// Its speed.
    pub feed: f64,
    /// The `{power}` of its G-code.
    pub power: f64,
    /// How often it is made.
    pub passes: usize,
    /// The share of uncut stock in its zone, if it frees a part under that rule.
    pub rigidity: Option<f64>,
}

/// A rule that a cut can breach. Since 1.1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SheetRule {
    /// No pierce is closer than `void_gap` to a part already cut out.
    Void,
    /// A part is freed beside enough uncut stock.
    Rigidity,
}

/// A cut that breaks a rule of the sheet.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Breach {
    /// The number of the cut.
    pub cut: usize,
    /// The contour of the nearest part already cut out, or of the one that took most of the zone.
    pub part: usize,
    /// The distance to it; NaN for rigidity.
    pub distance: f64,
    /// Which rule. Since 1.1.
    pub rule: SheetRule,
}

/// Settings for cutting, the routing problem of one sheet, and the best plan found for it.
///
/// [`Plan::make`] does it all. To add pairs, rules or closures, call [`Plan::prepare`], change
/// [`Plan::problem_mut`], then call [`Plan::solve`]. Lengths are in millimetres, speeds in
/// millimetres a minute and times in seconds.
pub struct Plan<'a>(Problem<'a>);

type Raw = *mut sys::megalo_plan;
type Builder = unsafe extern "C" fn(
    Raw,
    *const sys::megalo_sheet,
    *const sys::megalo_options,
) -> sys::megalo_error;

impl<'a> Plan<'a> {
    /// Makes a plan with the default settings and no sheet.
    pub fn new() -> Self {
        Self(Problem::owned_by(ptr::null_mut(), Owner::Plan(Handle::new())))
    }

    fn handle(&self) -> &Handle<sys::megalo_plan> {
        match &self.0.owner {
            Owner::Plan(handle) => handle,
            _ => panic!("the problem of this plan was replaced"),
        }
    }

    fn raw(&self) -> Raw {
        self.handle().raw()
    }

    /// Changes a setting of `megalo/plan.h`, as in `set("kerf", 1.5)` or `set("torch_on", "M4")`.
    pub fn set(&mut self, name: &str, value: impl Into<Value>) -> Result<()> {
        // SAFETY: we have the plan to ourselves.
        unsafe {
            value.into().store(
                name,
                self.handle(),
                sys::megalo_plan_set,
                sys::megalo_plan_set_number,
            )
        }
    }

    /// Gives a setting its default again. Since 1.1.
    pub fn unset(&mut self, name: &str) -> Result<()> {
        let name = c_string(name)?;
        // SAFETY: we have the plan to ourselves, and the name is a C string.
        self.handle().check(unsafe { sys::megalo_plan_unset(self.raw(), name.as_ptr()) })
    }

    /// Whether you or a profile have given a setting a value. Since 1.1.
    pub fn is_set(&self, name: &str) -> bool {
        // SAFETY: the name is a C string.
        c_string(name)
            .is_ok_and(|name| unsafe { sys::megalo_plan_is_set(self.raw(), name.as_ptr()) })
    }

    /// Changes the settings that a machine's profile names, or none on an error. Since 1.1.
    ///
    /// `machine` is one of [`machines`](crate::machines), or else the path of a file.
    pub fn read_machine(&mut self, machine: impl AsRef<Path>) -> Result<()> {
        self.with_path(sys::megalo_plan_read_machine, machine.as_ref())
    }

    /// As [`Plan::read_machine`], from the content of a profile. Since 1.1.
    pub fn parse_machine(&mut self, profile: impl AsRef<[u8]>) -> Result<()> {
        let bytes = profile.as_ref();
        // SAFETY: we have the plan to ourselves, and the bytes are not kept.
        self.handle().check(unsafe {
            sys::megalo_plan_read_machine_memory(self.raw(), bytes.as_ptr().cast(), bytes.len())
        })
    }

    /// The value of a numeric setting.
    pub fn number(&self, name: &str) -> Option<f64> {
        // SAFETY: the name is a C string.
        convert::named(name, |name| unsafe { sys::megalo_plan_number(self.raw(), name) })
    }

    /// The value of a setting that is a word or a text.
    pub fn text(&self, name: &str) -> Option<String> {
        let name = c_string(name).ok()?;
        // SAFETY: the name is a C string, and the value is copied at once.
        unsafe {
            let text = sys::megalo_plan_text(self.raw(), name.as_ptr());
            (!text.is_null()).then(|| string(text))
        }
    }

    fn build(
        &mut self,
        builder: Builder,
        sheet: &Sheet,
        options: &Options,
        progress: Option<Progress<'_>>,
    ) -> Result<()> {
        let plan = self.raw();
        // C may free the problem. The closures stay, as a call that fails early keeps it.
        self.0.raw = ptr::null_mut();
        self.0.run(options, progress, |options| {
            // SAFETY: we have the plan to ourselves, and the sheet and the options are only read.
            self.handle().check(unsafe { builder(plan, sheet.0.raw(), options) })
        })
    }

    /// Prepares and solves, both within the one time limit.
    pub fn make(&mut self, sheet: &Sheet, options: &Options) -> Result<()> {
        self.build(sys::megalo_plan_make, sheet, options, None)
    }

    /// As [`Plan::make`], with progress as in [`Problem::solve_with_progress`].
    pub fn make_with_progress(
        &mut self,
        sheet: &Sheet,
        options: &Options,
        mut progress: impl FnMut(&Solution) -> ControlFlow<()>,
    ) -> Result<()> {
        self.build(sys::megalo_plan_make, sheet, options, Some(&mut progress))
    }

    /// Builds the tool paths and the problem, in place of any earlier problem and result.
    pub fn prepare(&mut self, sheet: &Sheet, options: &Options) -> Result<()> {
        self.build(sys::megalo_plan_prepare, sheet, options, None)
    }

    /// The problem of a prepared plan, whose costs are in seconds.
    ///
    /// You may add pairs and rules, and set surcharges, constraints and a finish cost. If you put
    /// another problem in its place, the other methods panic.
    pub fn problem_mut(&mut self) -> Option<&mut Problem<'a>> {
        // SAFETY: we have the plan to ourselves, and `build` forgets the pointer.
        self.0.raw = unsafe { sys::megalo_plan_problem(self.raw()) };
        (!self.0.raw.is_null()).then_some(&mut self.0)
    }

    /// Where each point of the problem lies. Entries are pierce points, and point 0 is the start.
    pub fn points(&mut self) -> Vec<[f64; 2]> {
        let count = self.problem_mut().map_or(0, |problem| problem.point_count());
        // SAFETY: each point has two numbers, and `add_points` refuses a plan's problem.
        unsafe { convert::slice(sys::megalo_plan_points(self.raw()).cast(), count as i32) }.to_vec()
    }

    /// The contour that a megalopolis of the problem cuts.
    pub fn contour_of(&self, megalopolis: usize) -> Option<usize> {
        // SAFETY: only reads the plan.
        convert::look_up(megalopolis, |key| unsafe { sys::megalo_plan_contour_of(self.raw(), key) })
    }

    /// The megalopolis that finishes a contour; none for stock and for what the kerf swallows.
    pub fn megalopolis_of(&self, contour: usize) -> Option<usize> {
        // SAFETY: only reads the plan.
        convert::look_up(contour, |key| unsafe { sys::megalo_plan_megalopolis_of(self.raw(), key) })
    }

    fn solve_and_report(
        &mut self,
        options: &Options,
        progress: Option<Progress<'_>>,
    ) -> Result<()> {
        let handle = self.handle();
        self.0.run(options, progress, |options| {
            // SAFETY: we have the plan to ourselves, and the options are only read.
            handle.check(unsafe { sys::megalo_plan_solve(handle.raw(), options) })
        })
    }

    /// Finds the plan with the fewest breaches and, among those, the least time.
    pub fn solve(&mut self, options: &Options) -> Result<()> {
        self.solve_and_report(options, None)
    }

    /// As [`Plan::solve`], with progress as in [`Problem::solve_with_progress`].
    pub fn solve_with_progress(
        &mut self,
        options: &Options,
        mut progress: impl FnMut(&Solution) -> ControlFlow<()>,
    ) -> Result<()> {
        self.solve_and_report(options, Some(&mut progress))
    }

    fn get<T>(&self, getter: unsafe extern "C" fn(*const sys::megalo_plan) -> T) -> T {
        // SAFETY: such getters only read the plan.
        unsafe { getter(self.raw()) }
    }

    /// The outcome. Optimal means proven over all orders and all of the candidate jobs.
    pub fn status(&self) -> Status {
        Status::from_raw(self.get(sys::megalo_plan_status))
    }

    /// Why preparing or solving stopped.
    pub fn stop(&self) -> Stop {
        Stop::from_raw(self.get(sys::megalo_plan_stop))
    }

    /// Why the last solve stopped early or has no plan; else empty.
    pub fn message(&self) -> String {
        self.handle().message()
    }

    /// The machine time plus your own surcharges, or infinity without a plan.
    pub fn cost(&self) -> f64 {
        self.get(sys::megalo_plan_cost)
    }

    /// A cost that no plan with as few breaches is below.
    pub fn lower_bound(&self) -> f64 {
        self.get(sys::megalo_plan_lower_bound)
    }

    /// (cost - lower bound) / cost: 0 once optimal, and infinity without a plan.
    pub fn gap(&self) -> f64 {
        self.get(sys::megalo_plan_gap)
    }

    /// A figure of `megalo_plan_figure`, such as `time`, `travel` or `pierces`, once it is known.
    pub fn figure(&self, name: &str) -> Option<f64> {
        // SAFETY: the name is a C string.
        convert::named(name, |name| unsafe { sys::megalo_plan_figure(self.raw(), name) })
    }

    fn cut(&self, index: i32) -> Cut<'_> {
        let plan = self.raw();
        // SAFETY: only reads the plan, whose vertices stay put while it is borrowed.
        unsafe {
            let figure = |name: &CStr| sys::megalo_plan_cut_figure(plan, index, name.as_ptr());
            Cut {
                contour: sys::megalo_plan_cut_contour(plan, index) as usize,
                pierce: [figure(c"pierce_x"), figure(c"pierce_y")],
                off: [figure(c"off_x"), figure(c"off_y")],
                length: figure(c"length"),
                lead_in: figure(c"lead_in"),
                lead_out: figure(c"lead_out"),
                travel: figure(c"travel"),
                lift: figure(c"lift") != 0.0,
                time: figure(c"time"),
                feed: figure(c"feed"),
                power: figure(c"power"),
                passes: figure(c"passes") as usize,
                rigidity: Some(figure(c"rigidity")).filter(|share| !share.is_nan()),
                vertices: convert::slice(
                    sys::megalo_plan_cut_vertices(plan, index).cast(),
                    sys::megalo_plan_cut_vertex_count(plan, index),
                ),
            }
        }
    }

    /// The cuts, in order.
    pub fn cuts(&self) -> Vec<Cut<'_>> {
        let count = self.get(sys::megalo_plan_cut_count);
        (0..count).map(|index| self.cut(index)).collect()
    }

    /// The breaches of the void rule and of rigidity, in the order of their cuts.
    pub fn breaches(&self) -> Vec<Breach> {
        let (plan, count) = (self.raw(), self.get(sys::megalo_plan_breach_count));
        // SAFETY: only reads the plan.
        let breach = |index| unsafe {
            Breach {
                cut: sys::megalo_plan_breach_cut(plan, index) as usize,
                part: sys::megalo_plan_breach_part(plan, index) as usize,
                distance: sys::megalo_plan_breach_distance(plan, index),
                rule: match convert::word(sys::megalo_plan_breach_rule(plan, index)) {
                    "void" => SheetRule::Void,
                    _ => SheetRule::Rigidity,
                },
            }
        };
        (0..count).map(breach).collect()
    }

    /// The warnings: first the sheet's, then the plan's.
    pub fn warnings(&self) -> Vec<Warning> {
        let (plan, count) = (self.raw(), self.get(sys::megalo_plan_warning_count));
        // SAFETY: only reads the plan.
        let warning = |index| unsafe {
            Warning::from_raw(
                sys::megalo_plan_warning_kind(plan, index),
                sys::megalo_plan_warning_text(plan, index),
                sys::megalo_plan_warning_x(plan, index),
                sys::megalo_plan_warning_y(plan, index),
            )
        };
        (0..count).map(warning).collect()
    }

    fn warnings_that(
        &self,
        test: unsafe extern "C" fn(*const sys::megalo_plan, i32) -> bool,
    ) -> Vec<Warning> {
        // SAFETY: such tests only read the plan.
        let passes = |index| unsafe { test(self.raw(), index) };
        (0..)
            .zip(self.warnings())
            .filter_map(|(index, warning)| passes(index).then_some(warning))
            .collect()
    }

    /// The warnings that say that a part will be spoilt or left uncut. Since 1.1.
    pub fn damage(&self) -> Vec<Warning> {
        self.warnings_that(sys::megalo_plan_warning_is_damage)
    }

    /// The warnings that the setting `fail_on` names. With any, there is no G-code. Since 1.1.
    pub fn failing_warnings(&self) -> Vec<Warning> {
        self.warnings_that(sys::megalo_plan_warning_fails)
    }

    fn with_path(
        &mut self,
        function: unsafe extern "C" fn(Raw, *const c_char) -> sys::megalo_error,
        path: &Path,
    ) -> Result<()> {
        let path = c_path(path)?;
        // SAFETY: we have the plan to ourselves, and the path is a C string.
        self.handle().check(unsafe { function(self.raw(), path.as_ptr()) })
    }

    /// Writes G-code. A file at `path` is replaced only by a complete one.
    pub fn write_gcode(&mut self, path: impl AsRef<Path>) -> Result<()> {
        self.with_path(sys::megalo_plan_write_gcode, path.as_ref())
    }

    /// Writes a picture as SVG, with the same care.
    pub fn write_svg(&mut self, path: impl AsRef<Path>) -> Result<()> {
        self.with_path(sys::megalo_plan_write_svg, path.as_ref())
    }

    fn render(
        &mut self,
        renderer: unsafe extern "C" fn(Raw, *mut *const c_char) -> sys::megalo_error,
    ) -> Result<String> {
        let mut text = ptr::null();
        // SAFETY: we have the plan to ourselves, and the text is copied at once.
        unsafe {
            self.handle().check(renderer(self.raw(), &mut text))?;
            Ok(string(text))
        }
    }

    /// The G-code.
    pub fn gcode(&mut self) -> Result<String> {
        self.render(sys::megalo_plan_gcode)
    }

    /// The picture, as SVG.
    pub fn svg(&mut self) -> Result<String> {
        self.render(sys::megalo_plan_svg)
    }
}

impl Default for Plan<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Plan<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Plan")
            .field("status", &self.status())
            .field("cost", &self.cost())
            .finish_non_exhaustive()
    }
}

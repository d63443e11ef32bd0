use std::ffi::c_char;
use std::fmt;
use std::path::Path;

use crate::convert::{self, c_enum, c_path, c_string, int, string, word};
use crate::handle::Handle;
use crate::{sys, Cancel, Options, Result, Value};

/// A corner of a contour or a tool path, in millimetres, and the segment that starts there.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C)]
pub struct Vertex {
    /// To the right.
    pub x: f64,
    /// Up.
    pub y: f64,
    /// 0 for a line. For an arc, the tangent of a quarter of its angle, positive counter-clockwise.
    pub bulge: f64,
}

impl From<[f64; 2]> for Vertex {
    fn from([x, y]: [f64; 2]) -> Self {
        Self { x, y, bulge: 0.0 }
    }
}

impl From<[f64; 3]> for Vertex {
    fn from([x, y, bulge]: [f64; 3]) -> Self {
        Self { x, y, bulge }
    }
}

fn collect(vertices: impl IntoIterator<Item = impl Into<Vertex>>) -> Result<(Vec<Vertex>, i32)> {
    let vertices: Vec<_> = vertices.into_iter().map(Into::into).collect();
    let count = int(vertices.len())?;
    Ok((vertices, count))
}

c_enum! {
    /// What a cleaned contour is for.
    #[non_exhaustive]
    Role {
        /// The outline of a part.
        Part = MEGALO_ROLE_PART,
        /// A hole in its parent.
        Hole = MEGALO_ROLE_HOLE,
        /// An open path.
        Open = MEGALO_ROLE_OPEN,
        /// Traced on the surface, and not cut through.
        Mark = MEGALO_ROLE_MARK,
        /// An outline of the stock, which is not cut.
        Stock = MEGALO_ROLE_STOCK,
    }
}

/// A cleaned contour of a sheet.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contour<'s> {
    /// What it is for.
    pub role: Role,
    /// The name of its layer.
    pub layer: String,
    /// A number from DXF's palette, as "5", or a value, as "#0000ff". Since 1.1.
    pub colour: String,
    /// Its line type. Like the colour, it is empty for a shape that the caller added. Since 1.1.
    pub linetype: String,
    /// Whether it is closed. Closed contours run counter-clockwise.
    pub closed: bool,
    /// Its length.
    pub length: f64,
    /// The smallest contour around it. Stock outlines are no one's parent.
    pub parent: Option<usize>,
    /// The number of its ancestors.
    pub depth: usize,
    /// Its vertices. A closed contour does not repeat its first.
    pub vertices: &'s [Vertex],
}

/// A layer, colour or line type of a sheet, and the shapes that have it. Since 1.1.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LegendEntry {
    /// "layer", "colour" or "linetype".
    pub kind: &'static str,
    /// As the settings take it.
    pub name: String,
    /// The number of shapes.
    pub shapes: usize,
    /// Their length as they are drawn.
    pub length: f64,
    /// How many of them are marked, for their layer, colour or line type.
    pub marked: usize,
    /// How many of them are left out.
    pub left_out: usize,
}

/// Something that was assumed, left out or worked round.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Warning {
    /// A word such as "duplicate" or "short-lead".
    pub kind: &'static str,
    /// One line for people.
    pub text: String,
    /// The place that it is about.
    pub at: Option<[f64; 2]>,
}

impl Warning {
    /// # Safety
    /// `kind` is a static C string, and `text` a C string.
    pub(crate) unsafe fn from_raw(
        kind: *const c_char,
        text: *const c_char,
        x: f64,
        y: f64,
    ) -> Self {
        // SAFETY: the caller's promise.
        let (kind, text) = unsafe { (word(kind), string(text)) };
        let at = (!x.is_nan()).then_some([x, y]);
        Self { kind, text, at }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

/// The geometry of one cutting job, in millimetres.
///
/// Read a drawing, or add contours and call [`Sheet::prepare`]. Any change empties the contours and
/// the warnings until the sheet is prepared again.
#[derive(Debug, Default)]
pub struct Sheet(pub(crate) Handle<sys::megalo_sheet>, Option<Cancel>);

impl Sheet {
    /// Makes an empty sheet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads an ASCII DXF file with the default settings.
    pub fn from_dxf(path: impl AsRef<Path>) -> Result<Self> {
        let mut sheet = Self::new();
        sheet.read_dxf(path)?;
        Ok(sheet)
    }

    /// Reads a DXF or an SVG file with the default settings. Since 1.1.
    pub fn from_drawing(path: impl AsRef<Path>) -> Result<Self> {
        let mut sheet = Self::new();
        sheet.read_drawing(path)?;
        Ok(sheet)
    }

    /// Lets a token stop the later calls that read or prepare the sheet, which then give
    /// [`ErrorKind::Stopped`](crate::ErrorKind::Stopped) and change nothing. Since 1.1.
    pub fn watch(&mut self, cancel: &Cancel) {
        self.1 = Some(cancel.clone());
    }

    /// Makes a long call, which the token can stop.
    fn change_watched(
        &mut self,
        call: impl FnOnce(*mut sys::megalo_sheet) -> sys::megalo_error,
    ) -> Result<()> {
        let options = self.1.iter().fold(Options::new(), Options::cancel);
        let handle = options.to_handle()?;
        // SAFETY: the sheet forgets the options before they are dropped.
        self.change(|raw| unsafe {
            sys::megalo_sheet_watch(raw, handle.raw());
            let code = call(raw);
            sys::megalo_sheet_watch(raw, std::ptr::null());
            code
        })
    }

    /// Makes a call that has the live C sheet to itself.
    fn change(
        &mut self,
        call: impl FnOnce(*mut sys::megalo_sheet) -> sys::megalo_error,
    ) -> Result<()> {
        self.0.check(call(self.0.raw()))
    }

    /// Changes a setting of `megalo/sheet.h`, such as `tolerance`, `units` or `skip_layers`.
    pub fn set(&mut self, name: &str, value: impl Into<Value>) -> Result<()> {
        // SAFETY: we have the sheet to ourselves.
        unsafe {
            value.into().store(name, &self.0, sys::megalo_sheet_set, sys::megalo_sheet_set_number)
        }
    }

    /// The value of a numeric setting.
    pub fn number(&self, name: &str) -> Option<f64> {
        // SAFETY: the name is a C string.
        convert::named(name, |name| unsafe { sys::megalo_sheet_number(self.0.raw(), name) })
    }

    /// Adds a contour or a loose piece of one. A vertex may be `[x, y]` or `[x, y, bulge]`.
    pub fn add_contour(
        &mut self,
        layer: &str,
        vertices: impl IntoIterator<Item = impl Into<Vertex>>,
        closed: bool,
    ) -> Result<()> {
        let (layer, (vertices, count)) = (c_string(layer)?, collect(vertices)?);
        // SAFETY: there are `count` vertices of three numbers.
        self.change(|raw| unsafe {
            sys::megalo_sheet_add_contour(
                raw,
                layer.as_ptr(),
                vertices.as_ptr().cast(),
                count,
                closed,
            )
        })
    }

    /// Adds a circle.
    pub fn add_circle(&mut self, layer: &str, [x, y]: [f64; 2], radius: f64) -> Result<()> {
        let layer = c_string(layer)?;
        // SAFETY: the layer is a C string.
        self.change(|raw| unsafe {
            sys::megalo_sheet_add_circle(raw, layer.as_ptr(), x, y, radius)
        })
    }

    /// Adds a closed outline of the stock.
    pub fn add_stock(
        &mut self,
        vertices: impl IntoIterator<Item = impl Into<Vertex>>,
    ) -> Result<()> {
        let (vertices, count) = collect(vertices)?;
        // SAFETY: there are `count` vertices of three numbers.
        self.change(|raw| unsafe {
            sys::megalo_sheet_add_stock(raw, vertices.as_ptr().cast(), count)
        })
    }

    /// Adds the geometry of an ASCII DXF file, and prepares the sheet.
    pub fn read_dxf(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let path = c_path(path.as_ref())?;
        // SAFETY: the path is a C string.
        self.change_watched(|raw| unsafe { sys::megalo_sheet_read_dxf(raw, path.as_ptr()) })
    }

    /// As [`Sheet::read_dxf`], from the content of a file.
    pub fn parse_dxf(&mut self, bytes: impl AsRef<[u8]>) -> Result<()> {
        let bytes = bytes.as_ref();
        // SAFETY: there are that many bytes.
        self.change_watched(|raw| unsafe {
            sys::megalo_sheet_read_dxf_memory(raw, bytes.as_ptr().cast(), bytes.len())
        })
    }

    /// As [`Sheet::read_dxf`], for a DXF or an SVG file, whichever its content is. Since 1.1.
    pub fn read_drawing(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let path = c_path(path.as_ref())?;
        // SAFETY: the path is a C string.
        self.change_watched(|raw| unsafe { sys::megalo_sheet_read_drawing(raw, path.as_ptr()) })
    }

    /// As [`Sheet::read_drawing`], from the content of a file. Since 1.1.
    pub fn parse_drawing(&mut self, bytes: impl AsRef<[u8]>) -> Result<()> {
        let bytes = bytes.as_ref();
        // SAFETY: there are that many bytes.
        self.change_watched(|raw| unsafe {
            sys::megalo_sheet_read_drawing_memory(raw, bytes.as_ptr().cast(), bytes.len())
        })
    }

    /// Chains loose pieces, drops duplicates, finds the stock and works out what lies inside what.
    pub fn prepare(&mut self) -> Result<()> {
        // SAFETY: takes only the sheet.
        self.change_watched(|raw| unsafe { sys::megalo_sheet_prepare(raw) })
    }

    /// The cleaned contours: those to cut in the order they were drawn, then the stock outlines.
    pub fn contours(&self) -> Vec<Contour<'_>> {
        let sheet = self.0.raw();
        // SAFETY: only reads the sheet, whose vertices stay put while it is borrowed.
        unsafe {
            let contour = |index| Contour {
                role: Role::try_from(sys::megalo_sheet_contour_role(sheet, index))
                    .unwrap_or(Role::Open),
                layer: string(sys::megalo_sheet_contour_layer(sheet, index)),
                colour: string(sys::megalo_sheet_contour_colour(sheet, index)),
                linetype: string(sys::megalo_sheet_contour_linetype(sheet, index)),
                closed: sys::megalo_sheet_contour_closed(sheet, index),
                length: sys::megalo_sheet_contour_length(sheet, index),
                parent: sys::megalo_sheet_contour_parent(sheet, index).try_into().ok(),
                depth: sys::megalo_sheet_contour_depth(sheet, index) as usize,
                vertices: convert::slice(
                    sys::megalo_sheet_contour_vertices(sheet, index).cast(),
                    sys::megalo_sheet_contour_vertex_count(sheet, index),
                ),
            };
            (0..sys::megalo_sheet_contour_count(sheet)).map(contour).collect()
        }
    }

    /// The number of shapes so far, which is also the number that the next one gets. Each contour,
    /// circle or stock outline is one, and so is each line, curve or polyline read. Since 1.1.
    pub fn shape_count(&self) -> usize {
        // SAFETY: only reads the sheet.
        unsafe { sys::megalo_sheet_shape_count(self.0.raw()) as usize }
    }

    /// The place in [`Sheet::contours`] of what a shape became, unless it was left out.
    ///
    /// The pieces of an outline all give that outline, and a copy gives the contour that is cut in
    /// its place. Since 1.1.
    pub fn contour_of(&self, shape: usize) -> Option<usize> {
        let shape = shape.try_into().ok()?;
        // SAFETY: only reads the sheet.
        unsafe { sys::megalo_sheet_shape_contour(self.0.raw(), shape) }.try_into().ok()
    }

    /// The lower left and the upper right corner of the box round the contours. Since 1.1.
    pub fn bounds(&self) -> Option<[[f64; 2]; 2]> {
        let figure = |name| {
            // SAFETY: the name is a C string.
            convert::named(name, |name| unsafe { sys::megalo_sheet_figure(self.0.raw(), name) })
        };
        let [x, y] = [figure("left")?, figure("bottom")?];
        Some([[x, y], [x + figure("width")?, y + figure("height")?]])
    }

    /// The layers, then the colours, then the line types, whether cut or not. Since 1.1.
    pub fn legend(&self) -> Vec<LegendEntry> {
        let sheet = self.0.raw();
        // SAFETY: only reads the sheet; the names are C strings, and the kinds are static.
        unsafe {
            let entry = |index| {
                let figure = |name| {
                    convert::named(name, |name| sys::megalo_sheet_legend_figure(sheet, index, name))
                        .unwrap_or_default()
                };
                LegendEntry {
                    kind: word(sys::megalo_sheet_legend_kind(sheet, index)),
                    name: string(sys::megalo_sheet_legend_name(sheet, index)),
                    shapes: figure("shapes") as usize,
                    length: figure("length"),
                    marked: figure("marked") as usize,
                    left_out: figure("left_out") as usize,
                }
            };
            (0..sys::megalo_sheet_legend_count(sheet)).map(entry).collect()
        }
    }

    /// The warnings, which include what was assumed.
    pub fn warnings(&self) -> Vec<Warning> {
        let sheet = self.0.raw();
        // SAFETY: only reads the sheet.
        unsafe {
            let warning = |index| {
                Warning::from_raw(
                    sys::megalo_sheet_warning_kind(sheet, index),
                    sys::megalo_sheet_warning_text(sheet, index),
                    sys::megalo_sheet_warning_x(sheet, index),
                    sys::megalo_sheet_warning_y(sheet, index),
                )
            };
            (0..sys::megalo_sheet_warning_count(sheet)).map(warning).collect()
        }
    }
}

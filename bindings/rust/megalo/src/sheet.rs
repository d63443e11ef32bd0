use std::ffi::c_char;
use std::fmt;
use std::path::Path;

use crate::convert::{self, c_enum, c_path, c_string, int, string, word};
use crate::handle::Handle;
use crate::{sys, Result, Value};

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
        /// Traced on the surface, as it lies on one of the `mark_layers`.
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
pub struct Sheet(pub(crate) Handle<sys::megalo_sheet>);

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
        self.change(|raw| unsafe { sys::megalo_sheet_read_dxf(raw, path.as_ptr()) })
    }

    /// As [`Sheet::read_dxf`], from the content of a file.
    pub fn parse_dxf(&mut self, bytes: impl AsRef<[u8]>) -> Result<()> {
        let bytes = bytes.as_ref();
        // SAFETY: there are that many bytes.
        self.change(|raw| unsafe {
            sys::megalo_sheet_read_dxf_memory(raw, bytes.as_ptr().cast(), bytes.len())
        })
    }

    /// Chains loose pieces, drops duplicates, finds the stock and works out what lies inside what.
    pub fn prepare(&mut self) -> Result<()> {
        // SAFETY: takes only the sheet.
        self.change(|raw| unsafe { sys::megalo_sheet_prepare(raw) })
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

use std::path::Path;
use std::ptr;

use crate::convert::{self, c_path, c_string, int, ints, string, word};
use crate::handle::Handle;
use crate::problem::Owner;
use crate::{sys, Objective, Problem, Result, Route};

const OBJECTIVES: [(Objective, &str); 3] = [
    (Objective::Sum, "sum"),
    (Objective::Latency, "latency"),
    (Objective::Bottleneck, "bottleneck"),
];

/// A problem from a file, with the file's numbering.
///
/// A file of the TSPLIB family numbers its nodes from 1, and node n is point n - 1. In a problem
/// file (JSON), nodes are its points and sets its megalopolises, both from 0.
#[derive(Debug)]
pub struct Instance<'a>(Problem<'a>);

type Raw = *mut sys::megalo_instance;

impl<'a> Instance<'a> {
    fn load(
        objective: Option<Objective>,
        call: impl FnOnce(Raw) -> sys::megalo_error,
    ) -> Result<Self> {
        let handle = Handle::new();
        if let Some((_, name)) = OBJECTIVES.iter().find(|known| Some(known.0) == objective) {
            let name = c_string(name)?;
            // SAFETY: the name is a C string.
            handle.check(unsafe {
                sys::megalo_instance_set_objective(handle.raw(), name.as_ptr())
            })?;
        }
        handle.check(call(handle.raw()))?;
        // SAFETY: the instance never reads again, so its problem lives as long as it does.
        let problem = unsafe { sys::megalo_instance_problem(handle.raw()) };
        Ok(Self(Problem::owned_by(problem, Owner::Instance(handle))))
    }

    fn handle(&self) -> &Handle<sys::megalo_instance> {
        match &self.0.owner {
            Owner::Instance(handle) => handle,
            _ => panic!("the problem of this instance was replaced"),
        }
    }

    fn raw(&self) -> Raw {
        self.handle().raw()
    }

    /// Reads a file. Its type comes from its content.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        Self::read_with(path, None)
    }

    /// Reads a file, with an objective in place of its own. Since 1.1.
    pub fn read_with(
        path: impl AsRef<Path>,
        objective: impl Into<Option<Objective>>,
    ) -> Result<Self> {
        let path = c_path(path.as_ref())?;
        // SAFETY: the path is a C string.
        Self::load(objective.into(), |raw| unsafe { sys::megalo_instance_read(raw, path.as_ptr()) })
    }

    /// Reads the content of a file.
    pub fn parse(bytes: impl AsRef<[u8]>) -> Result<Self> {
        Self::parse_with(bytes, None)
    }

    /// Reads the content of a file, with an objective in place of its own. Since 1.1.
    pub fn parse_with(
        bytes: impl AsRef<[u8]>,
        objective: impl Into<Option<Objective>>,
    ) -> Result<Self> {
        let bytes = bytes.as_ref();
        // SAFETY: there are that many bytes.
        Self::load(objective.into(), |raw| unsafe {
            sys::megalo_instance_parse(raw, bytes.as_ptr().cast(), bytes.len())
        })
    }

    /// The problem.
    pub fn problem(&self) -> &Problem<'a> {
        &self.0
    }

    /// The problem, for adding pairs, rules and closures. If you put another in its place, the
    /// other methods panic.
    pub fn problem_mut(&mut self) -> &mut Problem<'a> {
        &mut self.0
    }

    /// The problem alone.
    pub fn into_problem(self) -> Problem<'a> {
        self.0
    }

    /// The file's `NAME`, which may be empty.
    pub fn name(&self) -> String {
        // SAFETY: only reads the instance.
        unsafe { string(sys::megalo_instance_name(self.raw())) }
    }

    /// The file's `TYPE`, such as "SOP", or "JSON".
    pub fn file_type(&self) -> &'static str {
        // SAFETY: the word is static.
        unsafe { word(sys::megalo_instance_type(self.raw())) }
    }

    /// The file's `EDGE_WEIGHT_TYPE`, such as "EUC_2D".
    pub fn weight_type(&self) -> &'static str {
        // SAFETY: the word is static.
        unsafe { word(sys::megalo_instance_weight_type(self.raw())) }
    }

    /// The objective that the file was read with. Since 1.1.
    pub fn objective(&self) -> Objective {
        // SAFETY: the word is static.
        let name = unsafe { word(sys::megalo_instance_objective(self.raw())) };
        OBJECTIVES.iter().find(|known| known.1 == name).map_or(Objective::Sum, |known| known.0)
    }

    /// What the reader assumed where the file was silent. Since 1.1.
    pub fn warning(&self) -> Option<&'static str> {
        // SAFETY: the sentence is static.
        Some(unsafe { word(sys::megalo_instance_warning(self.raw())) })
            .filter(|text| !text.is_empty())
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        // SAFETY: only reads the instance.
        unsafe { sys::megalo_instance_node_count(self.raw()) as usize }
    }

    /// The number of sets, those of the start and the end included.
    pub fn set_count(&self) -> usize {
        // SAFETY: only reads the instance.
        unsafe { sys::megalo_instance_set_count(self.raw()) as usize }
    }

    /// The file's number of the set that holds one of its nodes.
    pub fn set_of(&self, node: usize) -> Option<usize> {
        // SAFETY: only reads the instance.
        convert::look_up(node, |node| unsafe { sys::megalo_instance_set_of(self.raw(), node) })
    }

    /// A route as the file's nodes: the start, each entry and, in an SOP, the last node.
    pub fn route_to_nodes(&self, route: &Route) -> Result<Vec<usize>> {
        let route = route.to_handle()?;
        // SAFETY: the first call writes nothing, and the second has room for `count` nodes.
        let nodes = unsafe {
            let count =
                sys::megalo_instance_route_to_nodes(self.raw(), route.raw(), ptr::null_mut(), 0);
            let mut nodes = vec![0; count as usize];
            sys::megalo_instance_route_to_nodes(self.raw(), route.raw(), nodes.as_mut_ptr(), count);
            nodes
        };
        Ok(nodes.into_iter().map(|node| node as usize).collect())
    }

    fn make_route(
        &mut self,
        call: impl FnOnce(Raw, *mut sys::megalo_route) -> sys::megalo_error,
    ) -> Result<Route> {
        let route = Handle::new();
        self.handle().check(call(self.raw(), route.raw()))?;
        // SAFETY: the call has begun the route.
        Ok(unsafe { Route::from_raw(route.raw()) })
    }

    /// The route through the file's nodes. Precedence and costs are left to [`Problem::evaluate`].
    pub fn nodes_to_route(&mut self, nodes: impl IntoIterator<Item = usize>) -> Result<Route> {
        let nodes = ints(nodes)?;
        let count = int(nodes.len())?;
        // SAFETY: the array has `count` items.
        self.make_route(|raw, route| unsafe {
            sys::megalo_instance_nodes_to_route(raw, nodes.as_ptr(), count, route)
        })
    }

    /// Reads a TSPLIB or GLNS tour, a bare list of node numbers, or the command's JSON result.
    pub fn read_tour(&mut self, path: impl AsRef<Path>) -> Result<Route> {
        let path = c_path(path.as_ref())?;
        // SAFETY: the path is a C string.
        self.make_route(|raw, route| unsafe {
            sys::megalo_instance_read_tour(raw, path.as_ptr(), route)
        })
    }

    /// Reads the content of a tour file.
    pub fn parse_tour(&mut self, bytes: impl AsRef<[u8]>) -> Result<Route> {
        let bytes = bytes.as_ref();
        // SAFETY: there are that many bytes.
        self.make_route(|raw, route| unsafe {
            sys::megalo_instance_parse_tour(raw, bytes.as_ptr().cast(), bytes.len(), route)
        })
    }

    /// Checks a route and writes it as a tour file, which replaces another only once complete.
    pub fn write_tour(&mut self, route: &Route, path: impl AsRef<Path>) -> Result<()> {
        let (handle, route, path) = (self.handle(), route.to_handle()?, c_path(path.as_ref())?);
        self.0.hooks.failures.deliver(|| {
            // SAFETY: we have the instance to ourselves, and the path is a C string.
            handle.check(unsafe {
                sys::megalo_instance_write_tour(handle.raw(), route.raw(), path.as_ptr())
            })
        })
    }
}

// Written by bindings/rust/declare.py from the C headers. Do not edit.

use core::ffi::{c_char, c_int, c_void};
use core::marker::{PhantomData, PhantomPinned};

/// Keeps a handle's type from being built, moved or shared between threads.
type Opaque = PhantomData<(*mut u8, PhantomPinned)>;

// callbacks.h
#[repr(C)]
pub struct megalo_list([u8; 0], Opaque);
pub type megalo_callback_flag = c_int;
pub const MEGALO_THREAD_SAFE: megalo_callback_flag = 1;
pub const MEGALO_IGNORES_FROM: megalo_callback_flag = 2;
pub const MEGALO_BY_SIZE: megalo_callback_flag = 4;
pub const MEGALO_ADDITIVE: megalo_callback_flag = 8;
pub type megalo_move_cost_fn = Option<unsafe extern "C" fn(user: *mut c_void, from: i32, to: i32, cost: *mut f64) -> c_int>;
pub type megalo_move_cost_batch_fn = Option<unsafe extern "C" fn(user: *mut c_void, from: *const i32, from_count: i32, to: *const i32, to_count: i32, costs: *mut f64) -> c_int>;
pub type megalo_move_surcharge_fn = Option<unsafe extern "C" fn(user: *mut c_void, from: i32, to: i32, list: *const megalo_list, cost: *mut f64) -> c_int>;
pub type megalo_move_surcharge_batch_fn = Option<unsafe extern "C" fn(user: *mut c_void, from: *const i32, from_count: i32, to: *const i32, to_count: i32, list: *const megalo_list, costs: *mut f64) -> c_int>;
pub type megalo_job_surcharge_fn = Option<unsafe extern "C" fn(user: *mut c_void, entry: i32, exit: i32, list: *const megalo_list, cost: *mut f64) -> c_int>;
pub type megalo_job_surcharge_batch_fn = Option<unsafe extern "C" fn(user: *mut c_void, entries: *const i32, exits: *const i32, count: i32, list: *const megalo_list, costs: *mut f64) -> c_int>;
pub type megalo_constraint_fn = Option<unsafe extern "C" fn(user: *mut c_void, from: i32, entry: i32, list: *const megalo_list, allowed: *mut bool) -> c_int>;
pub type megalo_constraint_batch_fn = Option<unsafe extern "C" fn(user: *mut c_void, from: *const i32, from_count: i32, entries: *const i32, entry_count: i32, list: *const megalo_list, allowed: *mut bool) -> c_int>;
pub type megalo_finish_cost_fn = Option<unsafe extern "C" fn(user: *mut c_void, point: i32, cost: *mut f64) -> c_int>;
pub type megalo_finish_cost_batch_fn = Option<unsafe extern "C" fn(user: *mut c_void, points: *const i32, count: i32, costs: *mut f64) -> c_int>;
extern "C" {
    pub fn megalo_list_contains(list: *const megalo_list, megalopolis: i32) -> bool;
    pub fn megalo_list_size(list: *const megalo_list) -> i32;
    pub fn megalo_list_words(list: *const megalo_list) -> *const u64;
    pub fn megalo_list_word_count(list: *const megalo_list) -> i32;
    pub fn megalo_problem_set_move_cost_callback(problem: *mut megalo_problem, callback: megalo_move_cost_fn, user: *mut c_void, flags: u32) -> megalo_error;
    pub fn megalo_problem_set_move_cost_batch(problem: *mut megalo_problem, callback: megalo_move_cost_batch_fn, user: *mut c_void, flags: u32) -> megalo_error;
    pub fn megalo_problem_set_move_surcharge_callback(problem: *mut megalo_problem, callback: megalo_move_surcharge_fn, user: *mut c_void, flags: u32) -> megalo_error;
    pub fn megalo_problem_set_move_surcharge_batch(problem: *mut megalo_problem, callback: megalo_move_surcharge_batch_fn, user: *mut c_void, flags: u32) -> megalo_error;
    pub fn megalo_problem_set_job_surcharge_callback(problem: *mut megalo_problem, callback: megalo_job_surcharge_fn, user: *mut c_void, flags: u32) -> megalo_error;
    pub fn megalo_problem_set_job_surcharge_batch(problem: *mut megalo_problem, callback: megalo_job_surcharge_batch_fn, user: *mut c_void, flags: u32) -> megalo_error;
    pub fn megalo_problem_set_constraint_callback(problem: *mut megalo_problem, callback: megalo_constraint_fn, user: *mut c_void, flags: u32) -> megalo_error;
    pub fn megalo_problem_set_constraint_batch(problem: *mut megalo_problem, callback: megalo_constraint_batch_fn, user: *mut c_void, flags: u32) -> megalo_error;
    pub fn megalo_problem_set_finish_cost_callback(problem: *mut megalo_problem, callback: megalo_finish_cost_fn, user: *mut c_void, flags: u32) -> megalo_error;
    pub fn megalo_problem_set_finish_cost_batch(problem: *mut megalo_problem, callback: megalo_finish_cost_batch_fn, user: *mut c_void, flags: u32) -> megalo_error;
}

// core.h
pub const MEGALO_VERSION_MAJOR: u32 = 1;
pub const MEGALO_VERSION_MINOR: u32 = 1;
pub const MEGALO_VERSION_PATCH: u32 = 0;
pub type megalo_error = c_int;
pub const MEGALO_OK: megalo_error = 0;
pub const MEGALO_ERROR_ARGUMENT: megalo_error = 1;
pub const MEGALO_ERROR_STATE: megalo_error = 2;
pub const MEGALO_ERROR_CYCLE: megalo_error = 3;
pub const MEGALO_ERROR_COST: megalo_error = 4;
pub const MEGALO_ERROR_ROUTE: megalo_error = 5;
pub const MEGALO_ERROR_CALLBACK: megalo_error = 6;
pub const MEGALO_ERROR_MEMORY: megalo_error = 7;
pub const MEGALO_ERROR_SYSTEM: megalo_error = 8;
pub const MEGALO_ERROR_IO: megalo_error = 9;
pub const MEGALO_ERROR_FORMAT: megalo_error = 10;
pub const MEGALO_ERROR_LIMIT: megalo_error = 11;
pub const MEGALO_ERROR_STOPPED: megalo_error = 12;
#[repr(C)]
pub struct megalo_allocator([u8; 0], Opaque);
pub type megalo_allocate_fn = Option<unsafe extern "C" fn(user: *mut c_void, size: usize) -> *mut c_void>;
pub type megalo_release_fn = Option<unsafe extern "C" fn(user: *mut c_void, block: *mut c_void, size: usize)>;
extern "C" {
    pub fn megalo_version() -> *const c_char;
    pub fn megalo_error_name(error: megalo_error) -> *const c_char;
    pub fn megalo_allocator_new(allocate: megalo_allocate_fn, release: megalo_release_fn, user: *mut c_void) -> *mut megalo_allocator;
    pub fn megalo_allocator_free(allocator: *mut megalo_allocator);
}

// instance.h
#[repr(C)]
pub struct megalo_instance([u8; 0], Opaque);
extern "C" {
    pub fn megalo_instance_new(allocator: *const megalo_allocator) -> *mut megalo_instance;
    pub fn megalo_instance_free(instance: *mut megalo_instance);
    pub fn megalo_instance_message(instance: *const megalo_instance) -> *const c_char;
    pub fn megalo_instance_set_objective(instance: *mut megalo_instance, objective: *const c_char) -> megalo_error;
    pub fn megalo_instance_read(instance: *mut megalo_instance, path: *const c_char) -> megalo_error;
    pub fn megalo_instance_parse(instance: *mut megalo_instance, bytes: *const c_void, size: usize) -> megalo_error;
    pub fn megalo_instance_problem(instance: *mut megalo_instance) -> *mut megalo_problem;
    pub fn megalo_instance_name(instance: *const megalo_instance) -> *const c_char;
    pub fn megalo_instance_type(instance: *const megalo_instance) -> *const c_char;
    pub fn megalo_instance_weight_type(instance: *const megalo_instance) -> *const c_char;
    pub fn megalo_instance_objective(instance: *const megalo_instance) -> *const c_char;
    pub fn megalo_instance_warning(instance: *const megalo_instance) -> *const c_char;
    pub fn megalo_instance_node_count(instance: *const megalo_instance) -> i32;
    pub fn megalo_instance_set_count(instance: *const megalo_instance) -> i32;
    pub fn megalo_instance_set_of(instance: *const megalo_instance, node: i32) -> i32;
    pub fn megalo_instance_route_to_nodes(instance: *const megalo_instance, route: *const megalo_route, nodes: *mut i32, capacity: i32) -> i32;
    pub fn megalo_instance_nodes_to_route(instance: *mut megalo_instance, nodes: *const i32, count: i32, route: *mut megalo_route) -> megalo_error;
    pub fn megalo_instance_read_tour(instance: *mut megalo_instance, path: *const c_char, route: *mut megalo_route) -> megalo_error;
    pub fn megalo_instance_parse_tour(instance: *mut megalo_instance, bytes: *const c_void, size: usize, route: *mut megalo_route) -> megalo_error;
    pub fn megalo_instance_write_tour(instance: *mut megalo_instance, route: *const megalo_route, path: *const c_char) -> megalo_error;
}

// lists.h
pub type megalo_payer = c_int;
pub const MEGALO_MOVE: megalo_payer = 0;
pub const MEGALO_JOB: megalo_payer = 1;
pub type megalo_when = c_int;
pub const MEGALO_ONCE_DONE: megalo_when = 0;
pub const MEGALO_WHILE_REMAINS: megalo_when = 1;
#[repr(C)]
pub struct megalo_terms([u8; 0], Opaque);
pub type megalo_move_terms_fn = Option<unsafe extern "C" fn(user: *mut c_void, from: i32, to: i32, terms: *mut megalo_terms) -> c_int>;
pub type megalo_move_terms_batch_fn = Option<unsafe extern "C" fn(user: *mut c_void, from: *const i32, to: *const i32, count: i32, terms: *mut megalo_terms) -> c_int>;
extern "C" {
    pub fn megalo_problem_add_load(problem: *mut megalo_problem, weights: *const f64, count: i32, base: f64, move_rate: f64) -> megalo_error;
    pub fn megalo_problem_set_load_curve(problem: *mut megalo_problem, load: i32, megalopolis: i32, knots: *const f64, knot_count: i32) -> megalo_error;
    pub fn megalo_problem_add_term(problem: *mut megalo_problem, payer: megalo_payer, from: i32, to: i32, when: megalo_when, megalopolises: *const i32, amounts: *const f64, count: i32, knots: *const f64, knot_count: i32) -> megalo_error;
    pub fn megalo_problem_add_terms(problem: *mut megalo_problem, payer: megalo_payer, from: *const i32, to: *const i32, term_count: i32, when: megalo_when, megalopolises: *const i32, amounts: *const f64, count: i32, knots: *const f64, knot_count: i32) -> megalo_error;
    pub fn megalo_terms_add(terms: *mut megalo_terms, when: megalo_when, megalopolises: *const i32, amounts: *const f64, count: i32, knots: *const f64, knot_count: i32) -> megalo_error;
    pub fn megalo_problem_set_move_terms_callback(problem: *mut megalo_problem, callback: megalo_move_terms_fn, user: *mut c_void, flags: u32) -> megalo_error;
    pub fn megalo_problem_set_move_terms_batch(problem: *mut megalo_problem, callback: megalo_move_terms_batch_fn, user: *mut c_void, flags: u32) -> megalo_error;
    pub fn megalo_problem_load_count(problem: *const megalo_problem) -> i32;
    pub fn megalo_problem_term_count(problem: *const megalo_problem) -> i32;
}

// machine.h
extern "C" {
    pub fn megalo_machine_name(index: i32) -> *const c_char;
    pub fn megalo_machine_profile(name: *const c_char) -> *const c_char;
    pub fn megalo_plan_read_machine(plan: *mut megalo_plan, machine: *const c_char) -> megalo_error;
    pub fn megalo_plan_read_machine_memory(plan: *mut megalo_plan, data: *const c_void, size: usize) -> megalo_error;
}

// options.h
#[repr(C)]
pub struct megalo_options([u8; 0], Opaque);
#[repr(C)]
pub struct megalo_cancel([u8; 0], Opaque);
pub type megalo_progress_fn = Option<unsafe extern "C" fn(user: *mut c_void, so_far: *const megalo_solution) -> c_int>;
extern "C" {
    pub fn megalo_options_new(allocator: *const megalo_allocator) -> *mut megalo_options;
    pub fn megalo_options_free(options: *mut megalo_options);
    pub fn megalo_options_message(options: *const megalo_options) -> *const c_char;
    pub fn megalo_options_copy(options: *mut megalo_options, source: *const megalo_options) -> megalo_error;
    pub fn megalo_options_set(options: *mut megalo_options, name: *const c_char, value: *const c_char) -> megalo_error;
    pub fn megalo_options_set_number(options: *mut megalo_options, name: *const c_char, value: f64) -> megalo_error;
    pub fn megalo_options_number(options: *const megalo_options, name: *const c_char) -> f64;
    pub fn megalo_options_word(options: *const megalo_options, name: *const c_char) -> *const c_char;
    pub fn megalo_option_name(index: i32) -> *const c_char;
    pub fn megalo_option_help(index: i32) -> *const c_char;
    pub fn megalo_options_set_progress(options: *mut megalo_options, callback: megalo_progress_fn, user: *mut c_void) -> megalo_error;
    pub fn megalo_options_set_cancel(options: *mut megalo_options, cancel: *const megalo_cancel) -> megalo_error;
    pub fn megalo_options_set_route(options: *mut megalo_options, route: *const megalo_route) -> megalo_error;
    pub fn megalo_options_progress(options: *const megalo_options, user: *mut *mut c_void) -> megalo_progress_fn;
    pub fn megalo_options_cancel(options: *const megalo_options) -> *const megalo_cancel;
    pub fn megalo_options_route(options: *const megalo_options) -> *const megalo_route;
    pub fn megalo_cancel_new(allocator: *const megalo_allocator) -> *mut megalo_cancel;
    pub fn megalo_cancel_free(cancel: *mut megalo_cancel);
    pub fn megalo_cancel_request(cancel: *mut megalo_cancel);
    pub fn megalo_cancel_reset(cancel: *mut megalo_cancel);
    pub fn megalo_cancel_requested(cancel: *const megalo_cancel) -> bool;
}

// plan.h
#[repr(C)]
pub struct megalo_plan([u8; 0], Opaque);
extern "C" {
    pub fn megalo_plan_new(allocator: *const megalo_allocator) -> *mut megalo_plan;
    pub fn megalo_plan_free(plan: *mut megalo_plan);
    pub fn megalo_plan_message(plan: *const megalo_plan) -> *const c_char;
    pub fn megalo_plan_set(plan: *mut megalo_plan, name: *const c_char, value: *const c_char) -> megalo_error;
    pub fn megalo_plan_set_number(plan: *mut megalo_plan, name: *const c_char, value: f64) -> megalo_error;
    pub fn megalo_plan_unset(plan: *mut megalo_plan, name: *const c_char) -> megalo_error;
    pub fn megalo_plan_is_set(plan: *const megalo_plan, name: *const c_char) -> bool;
    pub fn megalo_plan_number(plan: *const megalo_plan, name: *const c_char) -> f64;
    pub fn megalo_plan_text(plan: *const megalo_plan, name: *const c_char) -> *const c_char;
    pub fn megalo_plan_setting_name(index: i32) -> *const c_char;
    pub fn megalo_plan_setting_help(index: i32) -> *const c_char;
    pub fn megalo_plan_make(plan: *mut megalo_plan, sheet: *const megalo_sheet, options: *const megalo_options) -> megalo_error;
    pub fn megalo_plan_prepare(plan: *mut megalo_plan, sheet: *const megalo_sheet, options: *const megalo_options) -> megalo_error;
    pub fn megalo_plan_problem(plan: *mut megalo_plan) -> *mut megalo_problem;
    pub fn megalo_plan_contour_of(plan: *const megalo_plan, megalopolis: i32) -> i32;
    pub fn megalo_plan_megalopolis_of(plan: *const megalo_plan, contour: i32) -> i32;
    pub fn megalo_plan_points(plan: *const megalo_plan) -> *const f64;
    pub fn megalo_plan_solve(plan: *mut megalo_plan, options: *const megalo_options) -> megalo_error;
    pub fn megalo_plan_status(plan: *const megalo_plan) -> megalo_status;
    pub fn megalo_plan_stop(plan: *const megalo_plan) -> megalo_stop;
    pub fn megalo_plan_cost(plan: *const megalo_plan) -> f64;
    pub fn megalo_plan_lower_bound(plan: *const megalo_plan) -> f64;
    pub fn megalo_plan_gap(plan: *const megalo_plan) -> f64;
    pub fn megalo_plan_figure(plan: *const megalo_plan, name: *const c_char) -> f64;
    pub fn megalo_plan_figure_name(index: i32) -> *const c_char;
    pub fn megalo_plan_cut_count(plan: *const megalo_plan) -> i32;
    pub fn megalo_plan_cut_contour(plan: *const megalo_plan, cut: i32) -> i32;
    pub fn megalo_plan_cut_figure(plan: *const megalo_plan, cut: i32, name: *const c_char) -> f64;
    pub fn megalo_plan_cut_vertex_count(plan: *const megalo_plan, cut: i32) -> i32;
    pub fn megalo_plan_cut_vertices(plan: *const megalo_plan, cut: i32) -> *const f64;
    pub fn megalo_plan_breach_count(plan: *const megalo_plan) -> i32;
    pub fn megalo_plan_breach_cut(plan: *const megalo_plan, breach: i32) -> i32;
    pub fn megalo_plan_breach_rule(plan: *const megalo_plan, breach: i32) -> *const c_char;
    pub fn megalo_plan_breach_part(plan: *const megalo_plan, breach: i32) -> i32;
    pub fn megalo_plan_breach_distance(plan: *const megalo_plan, breach: i32) -> f64;
    pub fn megalo_plan_warning_count(plan: *const megalo_plan) -> i32;
    pub fn megalo_plan_warning_kind(plan: *const megalo_plan, warning: i32) -> *const c_char;
    pub fn megalo_plan_warning_is_damage(plan: *const megalo_plan, warning: i32) -> bool;
    pub fn megalo_plan_warning_fails(plan: *const megalo_plan, warning: i32) -> bool;
    pub fn megalo_plan_warning_text(plan: *const megalo_plan, warning: i32) -> *const c_char;
    pub fn megalo_plan_warning_x(plan: *const megalo_plan, warning: i32) -> f64;
    pub fn megalo_plan_warning_y(plan: *const megalo_plan, warning: i32) -> f64;
    pub fn megalo_plan_write_gcode(plan: *mut megalo_plan, path: *const c_char) -> megalo_error;
    pub fn megalo_plan_write_svg(plan: *mut megalo_plan, path: *const c_char) -> megalo_error;
    pub fn megalo_plan_gcode(plan: *mut megalo_plan, text: *mut *const c_char) -> megalo_error;
    pub fn megalo_plan_svg(plan: *mut megalo_plan, text: *mut *const c_char) -> megalo_error;
}

// problem.h
#[repr(C)]
pub struct megalo_problem([u8; 0], Opaque);
pub type megalo_metric = c_int;
pub const MEGALO_METRIC_EUCLIDEAN: megalo_metric = 0;
pub const MEGALO_METRIC_MANHATTAN: megalo_metric = 1;
pub const MEGALO_METRIC_CHEBYSHEV: megalo_metric = 2;
pub const MEGALO_METRIC_EUCLIDEAN_ROUNDED: megalo_metric = 3;
pub const MEGALO_METRIC_MANHATTAN_ROUNDED: megalo_metric = 4;
pub const MEGALO_METRIC_CHEBYSHEV_ROUNDED: megalo_metric = 5;
pub const MEGALO_METRIC_EUCLIDEAN_CEILING: megalo_metric = 6;
pub const MEGALO_METRIC_ATT: megalo_metric = 7;
pub const MEGALO_METRIC_GEO: megalo_metric = 8;
pub const MEGALO_METRIC_GEOM: megalo_metric = 9;
pub const MEGALO_METRIC_EUCLIDEAN_FLOOR: megalo_metric = 10;
pub type megalo_rule = c_int;
pub const MEGALO_CLOSED_ONCE_DONE: megalo_rule = 0;
pub const MEGALO_CLOSED_WHILE_REMAINS: megalo_rule = 1;
pub type megalo_objective = c_int;
pub const MEGALO_OBJECTIVE_SUM: megalo_objective = 0;
pub const MEGALO_OBJECTIVE_BOTTLENECK: megalo_objective = 1;
extern "C" {
    pub fn megalo_problem_new(allocator: *const megalo_allocator) -> *mut megalo_problem;
    pub fn megalo_problem_free(problem: *mut megalo_problem);
    pub fn megalo_problem_copy(problem: *const megalo_problem) -> *mut megalo_problem;
    pub fn megalo_problem_change_count(problem: *const megalo_problem) -> i64;
    pub fn megalo_problem_message(problem: *const megalo_problem) -> *const c_char;
    pub fn megalo_problem_add_points(problem: *mut megalo_problem, count: i32) -> megalo_error;
    pub fn megalo_problem_add_megalopolis(problem: *mut megalo_problem, points: *const i32, count: i32) -> megalo_error;
    pub fn megalo_problem_add_job(problem: *mut megalo_problem, entry: i32, exit: i32, cost: f64) -> megalo_error;
    pub fn megalo_problem_add_jobs(problem: *mut megalo_problem, entries: *const i32, exits: *const i32, costs: *const f64, count: i32) -> megalo_error;
    pub fn megalo_problem_add_pair(problem: *mut megalo_problem, before: i32, after: i32) -> megalo_error;
    pub fn megalo_problem_add_pairs(problem: *mut megalo_problem, before: *const i32, after: *const i32, count: i32) -> megalo_error;
    pub fn megalo_problem_set_name(problem: *mut megalo_problem, megalopolis: i32, name: *const c_char) -> megalo_error;
    pub fn megalo_problem_add_rule(problem: *mut megalo_problem, rule: megalo_rule, entry: i32, megalopolis: i32) -> megalo_error;
    pub fn megalo_problem_add_rules(problem: *mut megalo_problem, rule: megalo_rule, entries: *const i32, megalopolises: *const i32, count: i32) -> megalo_error;
    pub fn megalo_problem_set_matrix(problem: *mut megalo_problem, costs: *const f64, points: i32) -> megalo_error;
    pub fn megalo_problem_set_coordinates(problem: *mut megalo_problem, coordinates: *const f64, points: i32, dimensions: i32, metric: megalo_metric) -> megalo_error;
    pub fn megalo_problem_set_start(problem: *mut megalo_problem, point: i32) -> megalo_error;
    pub fn megalo_problem_set_starts(problem: *mut megalo_problem, points: *const i32, costs: *const f64, count: i32) -> megalo_error;
    pub fn megalo_problem_set_finish_costs(problem: *mut megalo_problem, costs: *const f64, points: i32) -> megalo_error;
    pub fn megalo_problem_set_closed(problem: *mut megalo_problem, closed: bool) -> megalo_error;
    pub fn megalo_problem_set_end(problem: *mut megalo_problem, point: i32) -> megalo_error;
    pub fn megalo_problem_end(problem: *const megalo_problem) -> i32;
    pub fn megalo_problem_set_resume(problem: *mut megalo_problem, done: *const i32, count: i32, at: i32) -> megalo_error;
    pub fn megalo_problem_set_objective(problem: *mut megalo_problem, objective: megalo_objective) -> megalo_error;
    pub fn megalo_problem_objective(problem: *const megalo_problem) -> megalo_objective;
    pub fn megalo_problem_point_count(problem: *const megalo_problem) -> i32;
    pub fn megalo_problem_megalopolis_count(problem: *const megalo_problem) -> i32;
    pub fn megalo_problem_pair_count(problem: *const megalo_problem) -> i32;
    pub fn megalo_problem_rule_count(problem: *const megalo_problem) -> i32;
    pub fn megalo_problem_megalopolis_of(problem: *const megalo_problem, point: i32) -> i32;
}

// ranks.h
pub type megalo_maximum_fn = Option<unsafe extern "C" fn(user: *mut c_void, values: *mut i64, count: i32) -> c_int>;
pub type megalo_exchange_fn = Option<unsafe extern "C" fn(user: *mut c_void, send: *const c_void, send_sizes: *const i32, receive: *mut c_void, receive_sizes: *const i32) -> c_int>;
extern "C" {
    pub fn megalo_solve_on_ranks(problem: *const megalo_problem, options: *const megalo_options, solution: *mut megalo_solution, rank: i32, ranks: i32, neighbours: i32, maximum: megalo_maximum_fn, exchange: megalo_exchange_fn, user: *mut c_void) -> megalo_error;
}

// route.h
#[repr(C)]
pub struct megalo_route([u8; 0], Opaque);
extern "C" {
    pub fn megalo_route_new(allocator: *const megalo_allocator) -> *mut megalo_route;
    pub fn megalo_route_free(route: *mut megalo_route);
    pub fn megalo_route_message(route: *const megalo_route) -> *const c_char;
    pub fn megalo_route_begin(route: *mut megalo_route, start: i32) -> megalo_error;
    pub fn megalo_route_append(route: *mut megalo_route, megalopolis: i32, entry: i32, exit: i32) -> megalo_error;
    pub fn megalo_route_copy(route: *mut megalo_route, source: *const megalo_route) -> megalo_error;
    pub fn megalo_route_start(route: *const megalo_route) -> i32;
    pub fn megalo_route_length(route: *const megalo_route) -> i32;
    pub fn megalo_route_megalopolis(route: *const megalo_route, step: i32) -> i32;
    pub fn megalo_route_entry(route: *const megalo_route, step: i32) -> i32;
    pub fn megalo_route_exit(route: *const megalo_route, step: i32) -> i32;
    pub fn megalo_route_evaluate(route: *mut megalo_route, problem: *const megalo_problem, cost: *mut f64) -> megalo_error;
}

// sheet.h
#[repr(C)]
pub struct megalo_sheet([u8; 0], Opaque);
pub type megalo_role = c_int;
pub const MEGALO_ROLE_NONE: megalo_role = -1;
pub const MEGALO_ROLE_PART: megalo_role = 0;
pub const MEGALO_ROLE_HOLE: megalo_role = 1;
pub const MEGALO_ROLE_OPEN: megalo_role = 2;
pub const MEGALO_ROLE_MARK: megalo_role = 3;
pub const MEGALO_ROLE_STOCK: megalo_role = 4;
extern "C" {
    pub fn megalo_sheet_new(allocator: *const megalo_allocator) -> *mut megalo_sheet;
    pub fn megalo_sheet_free(sheet: *mut megalo_sheet);
    pub fn megalo_sheet_message(sheet: *const megalo_sheet) -> *const c_char;
    pub fn megalo_sheet_set(sheet: *mut megalo_sheet, name: *const c_char, value: *const c_char) -> megalo_error;
    pub fn megalo_sheet_set_number(sheet: *mut megalo_sheet, name: *const c_char, value: f64) -> megalo_error;
    pub fn megalo_sheet_number(sheet: *const megalo_sheet, name: *const c_char) -> f64;
    pub fn megalo_sheet_setting_name(index: i32) -> *const c_char;
    pub fn megalo_sheet_setting_help(index: i32) -> *const c_char;
    pub fn megalo_sheet_add_contour(sheet: *mut megalo_sheet, layer: *const c_char, vertices: *const f64, count: i32, closed: bool) -> megalo_error;
    pub fn megalo_sheet_add_circle(sheet: *mut megalo_sheet, layer: *const c_char, x: f64, y: f64, radius: f64) -> megalo_error;
    pub fn megalo_sheet_add_stock(sheet: *mut megalo_sheet, vertices: *const f64, count: i32) -> megalo_error;
    pub fn megalo_sheet_read_dxf(sheet: *mut megalo_sheet, path: *const c_char) -> megalo_error;
    pub fn megalo_sheet_read_dxf_memory(sheet: *mut megalo_sheet, data: *const c_void, size: usize) -> megalo_error;
    pub fn megalo_sheet_read_drawing(sheet: *mut megalo_sheet, path: *const c_char) -> megalo_error;
    pub fn megalo_sheet_read_drawing_memory(sheet: *mut megalo_sheet, data: *const c_void, size: usize) -> megalo_error;
    pub fn megalo_sheet_watch(sheet: *mut megalo_sheet, options: *const megalo_options) -> megalo_error;
    pub fn megalo_sheet_prepare(sheet: *mut megalo_sheet) -> megalo_error;
    pub fn megalo_sheet_contour_count(sheet: *const megalo_sheet) -> i32;
    pub fn megalo_sheet_contour_role(sheet: *const megalo_sheet, contour: i32) -> megalo_role;
    pub fn megalo_sheet_contour_layer(sheet: *const megalo_sheet, contour: i32) -> *const c_char;
    pub fn megalo_sheet_contour_colour(sheet: *const megalo_sheet, contour: i32) -> *const c_char;
    pub fn megalo_sheet_contour_linetype(sheet: *const megalo_sheet, contour: i32) -> *const c_char;
    pub fn megalo_sheet_contour_closed(sheet: *const megalo_sheet, contour: i32) -> bool;
    pub fn megalo_sheet_contour_length(sheet: *const megalo_sheet, contour: i32) -> f64;
    pub fn megalo_sheet_contour_parent(sheet: *const megalo_sheet, contour: i32) -> i32;
    pub fn megalo_sheet_contour_depth(sheet: *const megalo_sheet, contour: i32) -> i32;
    pub fn megalo_sheet_contour_vertex_count(sheet: *const megalo_sheet, contour: i32) -> i32;
    pub fn megalo_sheet_contour_vertices(sheet: *const megalo_sheet, contour: i32) -> *const f64;
    pub fn megalo_sheet_shape_count(sheet: *const megalo_sheet) -> i32;
    pub fn megalo_sheet_shape_contour(sheet: *const megalo_sheet, shape: i32) -> i32;
    pub fn megalo_sheet_figure(sheet: *const megalo_sheet, name: *const c_char) -> f64;
    pub fn megalo_sheet_legend_count(sheet: *const megalo_sheet) -> i32;
    pub fn megalo_sheet_legend_kind(sheet: *const megalo_sheet, entry: i32) -> *const c_char;
    pub fn megalo_sheet_legend_name(sheet: *const megalo_sheet, entry: i32) -> *const c_char;
    pub fn megalo_sheet_legend_figure(sheet: *const megalo_sheet, entry: i32, name: *const c_char) -> f64;
    pub fn megalo_sheet_warning_count(sheet: *const megalo_sheet) -> i32;
    pub fn megalo_sheet_warning_kind(sheet: *const megalo_sheet, warning: i32) -> *const c_char;
    pub fn megalo_sheet_warning_text(sheet: *const megalo_sheet, warning: i32) -> *const c_char;
    pub fn megalo_sheet_warning_x(sheet: *const megalo_sheet, warning: i32) -> f64;
    pub fn megalo_sheet_warning_y(sheet: *const megalo_sheet, warning: i32) -> f64;
}

// solution.h
#[repr(C)]
pub struct megalo_solution([u8; 0], Opaque);
pub type megalo_status = c_int;
pub const MEGALO_STATUS_UNKNOWN: megalo_status = 0;
pub const MEGALO_STATUS_FEASIBLE: megalo_status = 1;
pub const MEGALO_STATUS_OPTIMAL: megalo_status = 2;
pub const MEGALO_STATUS_INFEASIBLE: megalo_status = 3;
pub type megalo_stop = c_int;
pub const MEGALO_STOP_NONE: megalo_stop = 0;
pub const MEGALO_STOP_FINISHED: megalo_stop = 1;
pub const MEGALO_STOP_TIME: megalo_stop = 2;
pub const MEGALO_STOP_WORK: megalo_stop = 3;
pub const MEGALO_STOP_MEMORY: megalo_stop = 4;
pub const MEGALO_STOP_CANCELLED: megalo_stop = 5;
pub const MEGALO_STOP_ERROR: megalo_stop = 6;
extern "C" {
    pub fn megalo_solution_new(allocator: *const megalo_allocator) -> *mut megalo_solution;
    pub fn megalo_solution_free(solution: *mut megalo_solution);
    pub fn megalo_solution_message(solution: *const megalo_solution) -> *const c_char;
    pub fn megalo_solution_status(solution: *const megalo_solution) -> megalo_status;
    pub fn megalo_solution_stop(solution: *const megalo_solution) -> megalo_stop;
    pub fn megalo_solution_cost(solution: *const megalo_solution) -> f64;
    pub fn megalo_solution_lower_bound(solution: *const megalo_solution) -> f64;
    pub fn megalo_solution_gap(solution: *const megalo_solution) -> f64;
    pub fn megalo_solution_route(solution: *const megalo_solution) -> *const megalo_route;
    pub fn megalo_solution_phase(solution: *const megalo_solution) -> *const c_char;
    pub fn megalo_solution_statistic(solution: *const megalo_solution, name: *const c_char) -> f64;
    pub fn megalo_statistic_name(index: i32) -> *const c_char;
    pub fn megalo_status_name(status: megalo_status) -> *const c_char;
    pub fn megalo_stop_name(stop: megalo_stop) -> *const c_char;
}

// solve.h
#[repr(C)]
pub struct megalo_estimate([u8; 0], Opaque);
extern "C" {
    pub fn megalo_solve(problem: *const megalo_problem, options: *const megalo_options, solution: *mut megalo_solution) -> megalo_error;
    pub fn megalo_estimate_new(allocator: *const megalo_allocator) -> *mut megalo_estimate;
    pub fn megalo_estimate_free(estimate: *mut megalo_estimate);
    pub fn megalo_estimate_message(estimate: *const megalo_estimate) -> *const c_char;
    pub fn megalo_estimate_compute(estimate: *mut megalo_estimate, problem: *const megalo_problem, options: *const megalo_options) -> megalo_error;
    pub fn megalo_estimate_is_complete(estimate: *const megalo_estimate) -> bool;
    pub fn megalo_estimate_lists(estimate: *const megalo_estimate) -> f64;
    pub fn megalo_estimate_positions(estimate: *const megalo_estimate) -> f64;
    pub fn megalo_estimate_memory(estimate: *const megalo_estimate) -> f64;
}

// store.h
pub type megalo_text_fn = Option<unsafe extern "C" fn(user: *mut c_void, text: *const c_char, size: usize) -> c_int>;
extern "C" {
    pub fn megalo_problem_has_callbacks(problem: *const megalo_problem) -> bool;
    pub fn megalo_problem_save(problem: *mut megalo_problem, path: *const c_char) -> megalo_error;
    pub fn megalo_problem_save_text(problem: *mut megalo_problem, take: megalo_text_fn, user: *mut c_void) -> megalo_error;
}

/* Latency and draft limits, each as a load.
 *
 * A move delays the arrival that it leads to and every later one. The load of latency counts the
 * later ones, so with a rate of 1 a move is paid once for each arrival that it delays. A node's
 * service time comes before its arrival counts, as in LKH, and its node weight comes after. */
#include "formats/tsplib/tsplib.h"

#include "megalo/lists.h"

static double value_at(const double *values, int32_t node)
{
    return values ? values[node] : 0;
}

/* One SERVICE_TIME that is not zero stands for all nodes but the depot. */
static megalo_error spread_service_time(struct tsplib *file)
{
    struct scanner scanner = file->scanner;
    scanner.at = file->service_time;
    double time = 0;
    if (mlo_scan_line_ends(&scanner) || !mlo_scan_number(&scanner, &time) || time < 0 ||
        time > 1e100)
        return DAMAGED(&scanner, file->service_time,
                       "SERVICE_TIME must be a number from 0 to 1e100, but found %s",
                       mlo_scan_describe(&scanner, file->service_time).text);
    if (time == 0)
        return MEGALO_OK;
    file->service_times = mlo_take_raw(&file->arena, (size_t)file->nodes, sizeof time);
    if (!file->service_times)
        return FAIL_MEMORY(scanner.failure);
    for (int32_t node = 0; node < file->nodes; node++)
        file->service_times[node] =
            (file->set_of ? file->set_of[node] : node) == file->start_set ? 0 : time;
    return MEGALO_OK;
}

megalo_error mlo_tsplib_prepare_latency(struct tsplib *file, const struct content *content)
{
    const struct scanner *scanner = &file->scanner;
    if (file->distance_limit)
        return DAMAGED(scanner, file->distance_limit,
                       "DISTANCE is not supported, and leaving it out could change the answer");
    megalo_error error = file->service_time ? spread_service_time(file) : MEGALO_OK;
    /* A curve belongs to a whole set, and a matrix would outgrow the file. */
    if (!error && content->has_sets && !file->weights &&
        (file->node_weights || file->service_times))
        return DAMAGED(scanner, file->sections[SECTION_SETS],
                       "for latency, sets with node weights or service times need a matrix");
    return error;
}

static int32_t count_arrivals(const struct tsplib *file, const struct content *content)
{
    return content->sets - (file->type->is_path || file->type->is_open);
}

double mlo_tsplib_latency_start(const struct tsplib *file, const struct content *content,
                                int32_t node)
{
    if (file->weights)
        return 0;
    int32_t last = content->end_node >= 0 ? content->end_node : node;
    return value_at(file->node_weights, node) * count_arrivals(file, content) +
           (file->type->is_open ? 0 : value_at(file->service_times, last));
}

/* The bounds and the search do best with a load alone. */
static void add_times_to_moves(struct tsplib *file)
{
    for (int32_t from = 0; from < file->nodes; from++) {
        double *row = file->weights + (size_t)from * (size_t)file->nodes;
        for (int32_t to = 0; to < file->nodes; to++)
            row[to] += value_at(file->node_weights, from) + value_at(file->service_times, to);
    }
}

static megalo_error add_times_as_curves(const struct tsplib *file, const struct content *content)
{
    megalo_error error = MEGALO_OK;
    double most = content->sets;
    for (int32_t node = 0; node < file->nodes && !error; node++) {
        int32_t megalopolis = megalo_problem_megalopolis_of(content->problem, node);
        double own = value_at(file->service_times, node);
        double each = own + value_at(file->node_weights, node);
        const double knots[] = {0, own, most, own + each * most};
        if (megalopolis >= 0 && each > 0)
            error = megalo_problem_set_load_curve(content->problem, 0, megalopolis, knots, 2);
    }
    return error;
}

megalo_error mlo_tsplib_build_latency(struct tsplib *file, struct content *content)
{
    int32_t count = megalo_problem_megalopolis_count(content->problem);
    double *ones = mlo_take_raw(&file->arena, (size_t)count, sizeof *ones);
    if (!ones)
        return MEGALO_ERROR_MEMORY;
    for (int32_t j = 0; j < count; j++)
        ones[j] = 1;
    double base = count_arrivals(file, content) - 1 - count;
    megalo_error error = megalo_problem_add_load(content->problem, ones, count, base, 1);
    if (error || (!file->node_weights && !file->service_times))
        return error;
    if (!file->weights)
        return add_times_as_curves(file, content);
    add_times_to_moves(file);
    return MEGALO_OK;
}

bool mlo_tsplib_can_leave(const struct tsplib *file, int32_t depot)
{
    double cargo = 0;
    for (int32_t node = 0; node < file->nodes; node++)
        cargo += file->demands[node];
    /* Real demands may sum to a hair above a limit that was meant to equal them. */
    return cargo <= file->draft_limits[depot] + 1e-12 * cargo;
}

/* The load is the demand that remains, that of the port being entered included. */
megalo_error mlo_tsplib_build_drafts(struct tsplib *file, struct content *content)
{
    megalo_problem *problem = content->problem;
    int32_t count = megalo_problem_megalopolis_count(problem);
    double *weights = mlo_take_raw(&file->arena, (size_t)count, sizeof *weights);
    if (!weights)
        return MEGALO_ERROR_MEMORY;
    double least = 0, most = 0;
    for (int32_t j = 0; j < count; j++) {
        weights[j] = file->demands[j + (j >= content->start_set)];
        least += MIN(weights[j], 0);
        most += MAX(weights[j], 0);
    }
    int32_t load = megalo_problem_load_count(problem);
    megalo_error error = megalo_problem_add_load(problem, weights, count, 0, 0);
    for (int32_t j = 0; j < count && !error; j++) {
        double limit = file->draft_limits[j + (j >= content->start_set)];
        const double knots[] = {MIN(least, limit), 0, limit, 0};
        if (limit < most)
            error = megalo_problem_set_load_curve(problem, load, j, knots, 2);
    }
    return error;
}

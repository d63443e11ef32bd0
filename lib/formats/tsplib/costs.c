/* The sections that give costs: coordinates, the matrix and values by node. */
#include "formats/tsplib/tsplib.h"

#include <math.h>

/* The limits that a problem sets, checked here so that the message can name the line. */
static const double largest_cost = 1e290, largest_coordinate = 1e150, largest_amount = 1e100;

static megalo_error lacks(const struct scanner *scanner, const char *what, int64_t read,
                          int64_t count)
{
    return DAMAGED(scanner, scanner->at, "found %s after %lld of the %lld %s",
                   mlo_scan_describe(scanner, scanner->at).text, (long long)read, (long long)count,
                   what);
}

static megalo_error check_section_ends(struct scanner *scanner, const char *what, int64_t count)
{
    double value = 0;
    if (!mlo_scan_number(scanner, &value))
        return MEGALO_OK;
    return DAMAGED(scanner, scanner->token, "found more than the %lld %s that DIMENSION calls for",
                   (long long)count, what);
}

static megalo_error bad_cost(const struct scanner *scanner, double cost)
{
    return DAMAGED(scanner, scanner->token, "the weight %s is %s",
                   mlo_scan_describe(scanner, scanner->token).text,
                   cost < 0 ? "negative" : "above 1e290");
}

megalo_error mlo_tsplib_skip_numbers(struct tsplib *file)
{
    double value = 0;
    while (mlo_scan_number(&file->scanner, &value))
        continue;
    return MEGALO_OK;
}

static megalo_error read_position(struct tsplib *file, int node, double *position)
{
    struct scanner *scanner = &file->scanner;
    int dimensions = file->weight_type->dimensions;
    for (int axis = 0; axis < dimensions; axis++) {
        if (mlo_scan_line_ends(scanner) || !mlo_scan_number(scanner, &position[axis]))
            return DAMAGED(scanner, scanner->at, "expected coordinate %d of node %d, but found %s",
                           axis + 1, node, mlo_scan_describe(scanner, scanner->at).text);
        if (fabs(position[axis]) > largest_coordinate)
            return DAMAGED(scanner, scanner->token, "the coordinate %s is above 1e150 in size",
                           mlo_scan_describe(scanner, scanner->token).text);
    }
    if (!mlo_scan_line_ends(scanner))
        return DAMAGED(scanner, scanner->at, "found %s after the %d coordinates that %s takes",
                       mlo_scan_describe(scanner, scanner->at).text, dimensions,
                       file->weight_type->name);
    return MEGALO_OK;
}

static megalo_error read_amount(struct tsplib *file, int node, double *amount)
{
    struct scanner *scanner = &file->scanner;
    if (!mlo_scan_number(scanner, amount))
        return DAMAGED(scanner, scanner->at, "expected the value of node %d, but found %s", node,
                       mlo_scan_describe(scanner, scanner->at).text);
    if (fabs(*amount) > largest_amount)
        return DAMAGED(scanner, scanner->token, "the value %s is above 1e100 in size",
                       mlo_scan_describe(scanner, scanner->token).text);
    return MEGALO_OK;
}

static megalo_error read_time(struct tsplib *file, int node, double *time)
{
    megalo_error error = read_amount(file, node, time);
    return !error && *time < 0 ? bad_cost(&file->scanner, *time) : error;
}

/* Reads a section that has, for each node in any order, its number and then `width` values. */
static megalo_error read_by_node(struct tsplib *file, double **values, size_t width,
                                 megalo_error (*read_values)(struct tsplib *, int, double *))
{
    struct scanner *scanner = &file->scanner;
    *values = mlo_take_raw(&file->arena, (size_t)file->nodes, width * sizeof(double));
    bool *seen = mlo_take(&file->arena, (size_t)file->nodes, sizeof *seen);
    if (!*values || !seen)
        return FAIL_MEMORY(scanner->failure);
    double number = 0;
    for (int32_t read = 0; read < file->nodes; read++) {
        if (!mlo_scan_number(scanner, &number))
            return lacks(scanner, "nodes", read, file->nodes);
        int32_t node = 0;
        megalo_error error = mlo_tsplib_index(scanner, number, "node", file->nodes, &node);
        if (error)
            return error;
        if (seen[node])
            return DAMAGED(scanner, scanner->token, "node %d is given twice", (int)number);
        seen[node] = true;
        error = read_values(file, (int)number, *values + (size_t)node * width);
        if (error)
            return error;
    }
    /* Some programs close every section with a mark. */
    struct scanner ahead = *scanner;
    if (mlo_scan_number(&ahead, &number) && number == TSPLIB_MARK)
        *scanner = ahead;
    return check_section_ends(scanner, "nodes", file->nodes);
}

megalo_error mlo_tsplib_coordinates(struct tsplib *file)
{
    return read_by_node(file, &file->coordinates, (size_t)file->weight_type->dimensions,
                        read_position);
}

megalo_error mlo_tsplib_demands(struct tsplib *file)
{
    return read_by_node(file, &file->demands, 1, read_amount);
}

megalo_error mlo_tsplib_draft_limits(struct tsplib *file)
{
    return read_by_node(file, &file->draft_limits, 1, read_amount);
}

megalo_error mlo_tsplib_service_times(struct tsplib *file)
{
    return read_by_node(file, &file->service_times, 1, read_time);
}

megalo_error mlo_tsplib_node_weights(struct tsplib *file)
{
    struct scanner *scanner = &file->scanner;
    double *weights = mlo_take_raw(&file->arena, (size_t)file->nodes, sizeof *weights);
    if (!weights)
        return FAIL_MEMORY(scanner->failure);
    for (int32_t node = 0; node < file->nodes; node++) {
        if (!mlo_scan_number(scanner, &weights[node]))
            return lacks(scanner, "node weights", node, file->nodes);
        if (weights[node] < 0 || weights[node] > largest_cost)
            return bad_cost(scanner, weights[node]);
        /* While all are zero, the problem needs no jobs of its own. */
        if (weights[node] > 0)
            file->node_weights = weights;
    }
    return check_section_ends(scanner, "node weights", file->nodes);
}

struct columns {
    int64_t first, past;
};

static struct columns columns_of(const struct tsplib *file, int64_t row)
{
    const struct tsplib_layout *layout = file->layout;
    return (struct columns){layout->below ? 0 : row + !layout->diagonal,
                            layout->above ? file->nodes : row + layout->diagonal};
}

static int64_t weight_count(const struct tsplib *file)
{
    int64_t nodes = file->nodes, triangle = nodes * (nodes - 1) / 2;
    return triangle * (file->layout->below + file->layout->above) + nodes * file->layout->diagonal;
}

/* Names the line at which a matrix runs out, with no memory spent on it. */
static megalo_error report_short_matrix(struct scanner *scanner, int64_t count)
{
    int64_t read = 0;
    double value = 0;
    while (mlo_scan_number(scanner, &value))
        read++;
    return lacks(scanner, "weights", read, count);
}

static megalo_error read_rows(struct tsplib *file, int64_t count)
{
    struct scanner *scanner = &file->scanner;
    int64_t read = 0;
    for (int64_t row = 0; row < file->nodes; row++) {
        double *weights = file->weights + row * file->nodes;
        struct columns columns = columns_of(file, row);
        for (int64_t column = columns.first; column < columns.past; column++, read++) {
            if (!mlo_scan_number(scanner, &weights[column]))
                return lacks(scanner, "weights", read, count);
            double weight = weights[column];
            if ((weight >= 0 && weight <= largest_cost) || column == row)
                continue;
            if (weight != TSPLIB_MARK || !file->layout->below || !file->layout->above)
                return bad_cost(scanner, weight);
            file->has_marks = true;
        }
        /* Files put anything on the diagonal, and no route uses it. */
        weights[row] = 0;
    }
    return check_section_ends(scanner, "weights", count);
}

/* Tile by tile, since a whole column does not stay in the cache. */
static void mirror(double *weights, size_t nodes, bool from_below)
{
    enum { TILE = 32 };
    for (size_t top = 0; top < nodes; top += TILE)
        for (size_t column = 0; column < MIN(top + TILE, nodes); column++)
            for (size_t row = MAX(top, column + 1); row < MIN(top + TILE, nodes); row++) {
                size_t below = row * nodes + column, above = column * nodes + row;
                weights[from_below ? above : below] = weights[from_below ? below : above];
            }
}

megalo_error mlo_tsplib_weights(struct tsplib *file)
{
    struct scanner *scanner = &file->scanner;
    /* TSPLIB's SOP files repeat the dimension before the matrix. Others leave it out. */
    struct scanner ahead = *scanner;
    double first = 0;
    if (file->type && file->type->is_path && mlo_scan_number(&ahead, &first) &&
        first == file->nodes) {
        *scanner = ahead;
        file->sections[SECTION_WEIGHTS] = scanner->at;
    }
    int64_t count = weight_count(file);
    if (2 * count - 1 > scanner->end - scanner->at)
        return report_short_matrix(scanner, count);
    size_t nodes = (size_t)file->nodes;
    file->weights = mlo_take_raw(&file->arena, nodes, nodes * sizeof(double));
    if (!file->weights)
        return FAIL_MEMORY(scanner->failure);
    megalo_error error = read_rows(file, count);
    if (!error && file->layout->below != file->layout->above)
        mirror(file->weights, nodes, file->layout->below);
    return error;
}

const char *mlo_tsplib_weight_place(const struct tsplib *file, int32_t row, int32_t column)
{
    struct scanner scanner = file->scanner;
    scanner.at = file->sections[SECTION_WEIGHTS];
    double value = 0;
    for (int64_t left = (int64_t)row * file->nodes + column; left >= 0; left--)
        mlo_scan_number(&scanner, &value);
    return scanner.token;
}

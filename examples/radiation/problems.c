/* A dose is a sum over the sources that remain, and some of those are certain: a source is in place
 * until its own job, and so is every source that must go after it. Their dose is the fixed part,
 * which bounds can rely on. The others make the surcharge. */
#include "problems.h"

#include <math.h>
#include <stdlib.h>

/* A row holds the dose of one move or job from each source, or 0 if that is in the fixed part. */
struct doses {
    const struct site *site;
    bool certain[MOST_SOURCES][MOST_SOURCES]; /* [j][k]: k is in place whenever j is. */
    double *fixed_moves;                      /* By from and to. */
    const double **move_rows;                 /* By from and to; NULL for a long move. */
    double *move_table, *job_table;
};

static size_t move_index(const struct site *site, int32_t from, int32_t to)
{
    return (size_t)from * (size_t)site->point_count + (size_t)to;
}

static double *job_row(const struct doses *doses, int32_t entry, int32_t exit)
{
    size_t job = (size_t)entry * ACCESS_POINTS + (size_t)(exit - 1) % ACCESS_POINTS;
    return doses->job_table + job * (size_t)doses->site->source_count;
}

static void find_certain(struct doses *doses)
{
    const struct site *site = doses->site;
    for (int32_t i = 0; i < site->pair_count; i++)
        doses->certain[site->before[i]][site->after[i]] = true;
    for (int32_t via = 0; via < site->source_count; via++) {
        doses->certain[via][via] = true;
        for (int32_t j = 0; j < site->source_count; j++)
            for (int32_t k = 0; doses->certain[j][via] && k < site->source_count; k++)
                doses->certain[j][k] |= doses->certain[via][k];
    }
}

/* Rows for all moves would take 1 GB at 200 sources, and good routes have few long moves. */
static bool has_row(const struct site *site, int32_t from, int32_t to)
{
    struct place a = site->points[from], b = site->points[to];
    return to != DOOR && (site->source_count <= 32 || hypot(a.x - b.x, a.y - b.y) < 3 * SPACING);
}

static void fill_moves(struct doses *doses)
{
    const struct site *site = doses->site;
    double *row = doses->move_table;
    for (int32_t from = 0; from < site->point_count; from++)
        for (int32_t to = first_point_of(0); to < site->point_count; to++) {
            const bool *certain = doses->certain[source_of(to)];
            bool tabled = has_row(site, from, to);
            for (int32_t k = 0; k < site->source_count; k++)
                if (certain[k])
                    doses->fixed_moves[move_index(site, from, to)] += move_dose(site, from, to, k);
                else if (tabled)
                    row[k] = move_dose(site, from, to, k);
            if (tabled) {
                doses->move_rows[move_index(site, from, to)] = row;
                row += site->source_count;
            }
        }
}

struct doses *doses_new(const struct site *site)
{
    struct doses *doses = calloc(1, sizeof *doses);
    if (!doses)
        return NULL;
    size_t points = (size_t)site->point_count, rows = 1;
    size_t row_size = (size_t)site->source_count * sizeof(double);
    for (int32_t from = 0; from < site->point_count; from++)
        for (int32_t to = 0; to < site->point_count; to++)
            rows += has_row(site, from, to);
    doses->site = site;
    doses->fixed_moves = calloc(points * points, sizeof *doses->fixed_moves);
    doses->move_rows = (const double **)calloc(points * points, sizeof *doses->move_rows);
    doses->move_table = calloc(rows, row_size);
    doses->job_table = calloc(points * ACCESS_POINTS, row_size);
    if (!doses->fixed_moves || !doses->move_rows || !doses->move_table || !doses->job_table) {
        doses_free(doses);
        return NULL;
    }
    find_certain(doses);
    fill_moves(doses);
    return doses;
}

void doses_free(struct doses *doses)
{
    if (!doses)
        return;
    free(doses->fixed_moves);
    free((void *)doses->move_rows);
    free(doses->move_table);
    free(doses->job_table);
    free(doses);
}

/* The sources that remain, unpacked once for a whole batch. */
struct remaining {
    int32_t count, sources[MOST_SOURCES];
};

static void unpack(const struct site *site, const megalo_list *list, struct remaining *remaining)
{
    const uint64_t *words = megalo_list_words(list);
    uint32_t source_count = (uint32_t)site->source_count;
    int32_t count = 0;
    for (uint32_t k = 0; k < source_count; k++) {
        remaining->sources[count] = (int32_t)k;
        count += (int32_t)(words[k / 64] >> (k % 64) & 1U);
    }
    remaining->count = count;
}

static double sum_row(const double *row, const struct remaining *remaining)
{
    double dose = 0;
    for (int32_t i = 0; i < remaining->count; i++)
        dose += row[remaining->sources[i]];
    return dose;
}

static double sum_long_move(const struct doses *doses, int32_t from, int32_t to,
                            const struct remaining *remaining)
{
    const bool *certain = doses->certain[source_of(to)];
    double dose = 0;
    for (int32_t i = 0; i < remaining->count; i++)
        if (!certain[remaining->sources[i]])
            dose += move_dose(doses->site, from, to, remaining->sources[i]);
    return dose;
}

/* Both callbacks only read the tables, so they are thread-safe. */
static int move_surcharges(void *user, const int32_t *from, int32_t from_count, const int32_t *to,
                           int32_t to_count, const megalo_list *list, double *costs)
{
    const struct doses *doses = user;
    struct remaining remaining;
    unpack(doses->site, list, &remaining);
    for (int32_t i = 0; i < from_count; i++)
        for (int32_t k = 0; k < to_count; k++) {
            const double *row = doses->move_rows[move_index(doses->site, from[i], to[k])];
            *costs++ =
                row ? sum_row(row, &remaining) : sum_long_move(doses, from[i], to[k], &remaining);
        }
    return 0;
}

static int job_surcharges(void *user, const int32_t *entries, const int32_t *exits, int32_t count,
                          const megalo_list *list, double *costs)
{
    const struct doses *doses = user;
    struct remaining remaining;
    unpack(doses->site, list, &remaining);
    for (int32_t i = 0; i < count; i++)
        costs[i] = sum_row(job_row(doses, entries[i], exits[i]), &remaining);
    return 0;
}

/* Fills the job's row, and returns its fixed part. */
static double split_job(struct doses *doses, int32_t entry, int32_t exit)
{
    double fixed = 0, *row = job_row(doses, entry, exit);
    for (int32_t k = 0; k < doses->site->source_count; k++)
        if (doses->certain[source_of(entry)][k])
            fixed += job_dose(doses->site, entry, exit, k);
        else
            row[k] = job_dose(doses->site, entry, exit, k);
    return fixed;
}

/* All but the moves. Without `doses`, a job costs its length. */
static bool describe_site(megalo_problem *problem, const struct site *site, struct doses *doses)
{
    if (megalo_problem_add_points(problem, site->point_count))
        return false;
    for (int32_t j = 0; j < site->source_count; j++) {
        int32_t points[ACCESS_POINTS];
        for (int32_t k = 0; k < ACCESS_POINTS; k++)
            points[k] = first_point_of(j) + k;
        if (megalo_problem_add_megalopolis(problem, points, ACCESS_POINTS))
            return false;
        for (int32_t job = 0; job < ACCESS_POINTS * ACCESS_POINTS; job++) {
            int32_t entry = points[job / ACCESS_POINTS], exit = points[job % ACCESS_POINTS];
            double cost = doses ? split_job(doses, entry, exit) : job_length(site, entry, exit);
            if (megalo_problem_add_job(problem, entry, exit, cost))
                return false;
        }
    }
    return !(megalo_problem_add_pairs(problem, site->before, site->after, site->pair_count) ||
             megalo_problem_set_start(problem, DOOR));
}

bool describe_least_dose(megalo_problem *problem, struct doses *doses)
{
    uint32_t flags = MEGALO_THREAD_SAFE;
    return describe_site(problem, doses->site, doses) &&
           !(megalo_problem_set_matrix(problem, doses->fixed_moves, doses->site->point_count) ||
             megalo_problem_set_move_surcharge_batch(problem, move_surcharges, doses, flags) ||
             megalo_problem_set_job_surcharge_batch(problem, job_surcharges, doses, flags));
}

bool describe_shortest_walk(megalo_problem *problem, const struct site *site)
{
    return describe_site(problem, site, NULL) &&
           !megalo_problem_set_coordinates(problem, (const double *)site->points, site->point_count,
                                           2, MEGALO_METRIC_EUCLIDEAN);
}

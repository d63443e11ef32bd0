/* The dose of a move or a job is a term: a sum with an amount for each source that remains. */
#include "problems.h"

/* Moves are too many to list on a large site, so the library asks for those that it needs. */
static int give_move_term(void *user, int32_t from, int32_t to, megalo_terms *terms)
{
    const struct site *site = user;
    int32_t sources[MOST_SOURCES];
    double doses[MOST_SOURCES];
    for (int32_t k = 0; k < site->source_count; k++) {
        sources[k] = k;
        doses[k] = move_dose(site, from, to, k);
    }
    return megalo_terms_add(terms, MEGALO_WHILE_REMAINS, sources, doses, site->source_count, NULL,
                            0);
}

static bool add_dose_job(megalo_problem *problem, const struct site *site, int32_t entry,
                         int32_t exit)
{
    int32_t sources[MOST_SOURCES];
    double doses[MOST_SOURCES];
    for (int32_t k = 0; k < site->source_count; k++) {
        sources[k] = k;
        doses[k] = job_dose(site, entry, exit, k);
    }
    return !(megalo_problem_add_job(problem, entry, exit, 0) ||
             megalo_problem_add_term(problem, MEGALO_JOB, entry, exit, MEGALO_WHILE_REMAINS,
                                     sources, doses, site->source_count, NULL, 0));
}

static bool add_walk_job(megalo_problem *problem, const struct site *site, int32_t entry,
                         int32_t exit)
{
    return !megalo_problem_add_job(problem, entry, exit, job_length(site, entry, exit));
}

/* All but the moves. A job leads from each access point of a source to each. */
static bool describe_site(megalo_problem *problem, const struct site *site,
                          bool (*add_job)(megalo_problem *, const struct site *, int32_t, int32_t))
{
    if (megalo_problem_add_points(problem, site->point_count))
        return false;
    for (int32_t j = 0; j < site->source_count; j++) {
        int32_t points[ACCESS_POINTS];
        for (int32_t k = 0; k < ACCESS_POINTS; k++)
            points[k] = first_point_of(j) + k;
        if (megalo_problem_add_megalopolis(problem, points, ACCESS_POINTS))
            return false;
    }
    for (int32_t entry = first_point_of(0); entry < site->point_count; entry++)
        for (int32_t k = 0; k < ACCESS_POINTS; k++)
            if (!add_job(problem, site, entry, first_point_of(source_of(entry)) + k))
                return false;
    return !(megalo_problem_add_pairs(problem, site->before, site->after, site->pair_count) ||
             megalo_problem_set_start(problem, DOOR));
}

bool describe_least_dose(megalo_problem *problem, const struct site *site)
{
    /* The callback only reads the site. */
    return describe_site(problem, site, add_dose_job) &&
           !megalo_problem_set_move_terms_callback(problem, give_move_term, (void *)site,
                                                   MEGALO_THREAD_SAFE);
}

bool describe_shortest_walk(megalo_problem *problem, const struct site *site)
{
    return describe_site(problem, site, add_walk_job) &&
           !megalo_problem_set_coordinates(problem, (const double *)site->points, site->point_count,
                                           2, MEGALO_METRIC_EUCLIDEAN);
}

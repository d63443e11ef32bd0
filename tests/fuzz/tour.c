/* A tour file, for a problem of each shape. */
#include "formats/samples.h"
#include "fuzz.h"

static bool read_for(const char *problem, const megalo_allocator *allocator, const uint8_t *data,
                     size_t size)
{
    megalo_instance *instance = megalo_instance_new(allocator);
    megalo_route *route = megalo_route_new(allocator);
    REQUIRE(!megalo_instance_parse(instance, problem, strlen(problem)));
    megalo_error error = megalo_instance_parse_tour(instance, data, size, route);
    bool accepted = was_read(error, megalo_instance_message(instance));
    if (accepted) {
        error = megalo_route_evaluate(route, megalo_instance_problem(instance), NULL);
        /* Steps in JSON are taken as they come, so only a valid route is sure to have a list. */
        if (was_read(error, megalo_route_message(route)) || !counts_points(instance))
            check_tour(instance, route);
    } else {
        REQUIRE(megalo_route_start(route) == -1 && megalo_route_length(route) == 0);
    }
    megalo_route_free(route);
    megalo_instance_free(instance);
    return accepted;
}

bool fuzz_target(const megalo_allocator *allocator, const uint8_t *data, size_t size)
{
    static const char *const problems[] = {SAMPLE_SOP, SAMPLE_SETS, SAMPLE_PCGTSP,
                                           SAMPLE_PROBLEM_FILE};
    bool accepted = false;
    for (size_t i = 0; i < COUNT_OF(problems); i++)
        accepted |= read_for(problems[i], allocator, data, size);
    return accepted;
}

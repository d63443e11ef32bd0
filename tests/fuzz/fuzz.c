#include "fuzz.h"

#include "support/ledger.h"

#include <stdio.h>
#include <stdlib.h>

/* Input that is large but within the limits runs out of this, rather than taking seconds. */
enum { MOST_BYTES = 8 << 20 };

_Noreturn void fuzz_fail(const char *file, int line, const char *condition)
{
    fprintf(stderr, "%s:%d: not true: %s\n", file, line, condition);
    abort();
}

bool fuzz_run(const uint8_t *data, size_t size)
{
    struct ledger ledger = {.most_bytes = MOST_BYTES};
    megalo_allocator *allocator = ledger_allocator(&ledger);
    bool accepted = fuzz_target(allocator, data, size);
    megalo_allocator_free(allocator);
    REQUIRE(shared_get(&ledger.bytes) == 0);
    return accepted;
}

bool is_message(const char *text)
{
    const uint8_t *next = (const uint8_t *)text;
    while (*next) {
        uint8_t first = *next++;
        if (first < ' ' || (first >= 0x7F && first < 0xC2) || first > 0xF4)
            return false;
        for (int more = (first >= 0xC0) + (first >= 0xE0) + (first >= 0xF0); more > 0; more--)
            if ((*next++ & 0xC0) != 0x80)
                return false;
    }
    return text[0] != '\0';
}

bool was_read(megalo_error error, const char *message)
{
    REQUIRE(error == MEGALO_OK || is_message(message));
    REQUIRE(error == MEGALO_OK || error == MEGALO_ERROR_FORMAT || error == MEGALO_ERROR_LIMIT ||
            error == MEGALO_ERROR_CYCLE || error == MEGALO_ERROR_ROUTE ||
            error == MEGALO_ERROR_MEMORY);
    return error == MEGALO_OK;
}

megalo_options *brief_options(const char *method, double work)
{
    megalo_options *options = megalo_options_new(NULL);
    REQUIRE(!megalo_options_set(options, "method", method));
    REQUIRE(!megalo_options_set_number(options, "work_limit", work));
    REQUIRE(!megalo_options_set_number(options, "threads", 1));
    REQUIRE(!megalo_options_set_number(options, "memory_limit", MOST_BYTES));
    return options;
}

void check_tour(megalo_instance *instance, const megalo_route *route)
{
    int32_t count = megalo_instance_route_to_nodes(instance, route, NULL, 0);
    int32_t *nodes = calloc(2 * (size_t)count, sizeof *nodes), *again = nodes + count;
    megalo_route *copy = megalo_route_new(NULL);
    REQUIRE(megalo_instance_route_to_nodes(instance, route, nodes, count) == count);
    megalo_error error = megalo_instance_nodes_to_route(instance, nodes, count, copy);
    if (error != MEGALO_ERROR_MEMORY) {
        REQUIRE(error == MEGALO_OK);
        REQUIRE(megalo_instance_route_to_nodes(instance, copy, again, count) == count);
        REQUIRE(memcmp(nodes, again, (size_t)count * sizeof *nodes) == 0);
    }
    megalo_route_free(copy);
    free(nodes);
}

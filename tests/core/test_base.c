/* Numbers, sorting, memory accounts and messages. */
#include "base/assignment.h"
#include "base/bits.h"
#include "base/failure.h"
#include "base/memory.h"
#include "base/number.h"
#include "base/random.h"
#include "base/sort.h"
#include "support/testing.h"

static double parsed(const char *text, size_t used)
{
    double value = NAN;
    assert_int_equal(mlo_number_parse(text, strlen(text), &value), used);
    return value;
}

static void numbers_are_read_exactly(void **state)
{
    (void)state;
    assert_true(parsed("-12.5e-1x", 8) == -1.25);
    assert_true(parsed("+.5", 3) == 0.5);
    assert_true(parsed("5.", 2) == 5);
    assert_true(parsed("7e+", 1) == 7);
    assert_true(parsed("1,5", 1) == 1);
    assert_true(parsed("0.000e999999999999999999999", 27) == 0);
    assert_true(parsed("1e999", 5) == INFINITY);
    assert_true(parsed("9007199254740993", 16) == 9007199254740992.0);
    assert_true(isnan(parsed("-.", 0)) && isnan(parsed("", 0)) && isnan(parsed("e5", 0)));

    /* Halfway between two doubles, until the very last of many digits. */
    char text[1000] = "9007199254740993.";
    memset(text + 17, '0', 900);
    text[917] = '1';
    assert_true(parsed(text, 918) == 9007199254740994.0);
}

static void numbers_survive_a_round_trip(void **state)
{
    (void)state;
    struct random random = {1};
    for (int i = 0; i < 5000; i++) {
        double value = ldexp(random_unit(&random) - 0.5,
                             random_below(&random, i % 2 ? 2000 : 60) - (i % 2 ? 1000 : 30));
        struct number_text number = mlo_number(value);
        assert_true(parsed(number.text, strlen(number.text)) == value);
    }
    assert_string_equal(mlo_number(0.1).text, "0.1");
    assert_string_equal(mlo_number(-INFINITY).text, "-inf");
    assert_string_equal(mlo_number_fixed(-0.0004, 3).text, "0.000");
    assert_string_equal(mlo_number_fixed(-2.0006, 3).text, "-2.001");
    assert_string_equal(mlo_number_fixed(1e30, 3).text, "1e+30");
    assert_string_equal(mlo_number_bytes(1536.0 * 1024 * 1024).text, "1.5 GB");
}

/* Decides each item's value only when it must, always against the pivot (after McIlroy). */
struct adversary {
    int values[4000], decided, candidate, comparisons;
};

struct opposed {
    struct adversary *adversary;
    int index;
};

static int compare_opposed(const void *a, const void *b)
{
    struct adversary *adversary = ((const struct opposed *)a)->adversary;
    int x = ((const struct opposed *)a)->index, y = ((const struct opposed *)b)->index;
    int *values = adversary->values;
    adversary->comparisons++;
    if (values[x] == INT32_MAX && values[y] == INT32_MAX)
        values[x == adversary->candidate ? x : y] = adversary->decided++;
    if (values[x] == INT32_MAX || values[y] == INT32_MAX)
        adversary->candidate = values[x] == INT32_MAX ? x : y;
    return (values[x] > values[y]) - (values[x] < values[y]);
}

static void sorting_resists_its_worst_input(void **state)
{
    (void)state;
    static struct adversary adversary;
    static struct opposed items[4000];
    for (int i = 0; i < 4000; i++) {
        adversary.values[i] = INT32_MAX;
        items[i] = (struct opposed){&adversary, i};
    }
    mlo_sort(items, 4000, sizeof *items, compare_opposed);
    for (int i = 1; i < 4000; i++)
        assert_true(adversary.values[items[i - 1].index] <= adversary.values[items[i].index]);
    assert_true(adversary.comparisons < 4000 * 150);
}

static int compare_bytes(const void *a, const void *b)
{
    return memcmp(a, b, 5);
}

static void sorting_orders_and_keeps_all_items(void **state)
{
    (void)state;
    struct random random = {2};
    for (int count = 0; count < 300; count += 7) {
        int ints[300], sum = 0;
        struct keyed keyed[300];
        unsigned char odd[300][5] = {{0}};
        for (int i = 0; i < count; i++) {
            sum += ints[i] = random_below(&random, 1 + count / 3);
            keyed[i] = (struct keyed){ints[i], i};
            odd[i][4] = (unsigned char)ints[i];
        }
        mlo_sort_ints(ints, (size_t)count);
        mlo_sort_keyed(keyed, (size_t)count);
        mlo_sort(odd, (size_t)count, 5, compare_bytes);
        for (int i = 0; i < count; i++) {
            sum -= ints[i];
            assert_true(keyed[i].key == ints[i] && odd[i][4] == ints[i]);
            assert_true(i == 0 || ints[i - 1] < ints[i] ||
                        (ints[i - 1] == ints[i] && keyed[i - 1].index < keyed[i].index));
        }
        assert_int_equal(sum, 0);
    }
}

static void memory_keeps_to_its_limit(void **state)
{
    (void)state;
    struct memory memory;
    mlo_memory_init(&memory, NULL);
    memory.limit = 10000;
    struct arena arena = arena_on(&memory);
    char *block = mlo_take(&arena, 6000, 1);
    assert_int_equal((uintptr_t)block % 64, 0);
    assert_null(mlo_take(&arena, 6000, 1));
    assert_null(mlo_alloc(&memory, SIZE_MAX / 2, 4));
    assert_true(arena.failed && !shared_get(&memory.failed));
    mlo_arena_release(&arena);
    assert_int_equal(mlo_memory_left(&memory), 10000);
    assert_in_range(shared_get(&memory.peak), 6000, 6200);
}

static void long_messages_end_between_characters(void **state)
{
    (void)state;
    struct failure failure;
    mlo_say(&failure, "x");
    for (int i = 0; i < 400; i++)
        mlo_say_more(&failure, "%s", "\xD0\xAF");
    assert_int_equal(strlen(failure.text), sizeof failure.text - 1);
    assert_string_equal(failure.text + 505, "\xD0\xAF....");
}

static void assignments_are_the_cheapest(void **state)
{
    (void)state;
    enum { COUNT = 7, SUBSETS = 1 << COUNT };
    struct memory memory;
    struct random random = {1};
    mlo_memory_init(&memory, NULL);
    struct arena arena = arena_on(&memory);
    double costs[COUNT * COUNT];
    struct assigner assigner;
    mlo_assigner_init(&assigner, costs, COUNT, COUNT, &arena);
    for (int round = 0; round < 50; round++) {
        double duals[COUNT] = {0}, least[SUBSETS] = {0}, sum = 0;
        int columns[COUNT];
        struct assignment assignment = {columns, duals, NULL};
        for (int i = 0; i < COUNT * COUNT; i++) {
            costs[i] = random_below(&random, 2 + round);
            columns[i / COUNT] = UNASSIGNED;
        }
        for (int row = 0; row < COUNT; row++)
            assert_true(mlo_assign(&assigner, &assignment, row));
        for (int i = 0; i < COUNT * COUNT; i++) {
            int own = columns[i / COUNT];
            assert_true(costs[i] - duals[i % COUNT] >= costs[i - i % COUNT + own] - duals[own]);
            sum += i % COUNT == own ? costs[i] : 0;
        }
        for (int used = 1; used < SUBSETS; used++) {
            int row = bit_count((uint64_t)used) - 1;
            least[used] = INFINITY;
            for (int c = 0; c < COUNT; c++)
                if (used >> c & 1)
                    least[used] = fmin(least[used], least[used ^ 1 << c] + costs[row * COUNT + c]);
        }
        assert_true(sum == least[SUBSETS - 1]);
    }
    mlo_arena_release(&arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(assignments_are_the_cheapest),
        cmocka_unit_test(numbers_are_read_exactly),
        cmocka_unit_test(numbers_survive_a_round_trip),
        cmocka_unit_test(sorting_resists_its_worst_input),
        cmocka_unit_test(sorting_orders_and_keeps_all_items),
        cmocka_unit_test(memory_keeps_to_its_limit),
        cmocka_unit_test(long_messages_end_between_characters),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

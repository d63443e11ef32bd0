/* A short pass that repeats exactly: seeded ROUNDS [FILE or FOLDER...]
 *
 * It runs each file as it is, then ROUNDS changed copies, or random bytes if no file is text. */
#include "fuzz.h"

#include <dirent.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

enum { MOST_INPUTS = 256, CAPACITY = 1 << 14, MOST_RANDOM_BYTES = 400 };

static struct input {
    uint8_t data[CAPACITY];
    size_t size;
} inputs[MOST_INPUTS], current;
static int input_count, round_number;

static void keep_current(int number)
{
    /* NOLINTBEGIN: the process is ending, and nothing else can be lost. */
    FILE *file = fopen("failing-input", "wb");
    if (file && fwrite(current.data, 1, current.size, file) == current.size && fclose(file) == 0)
        fprintf(stderr, "The input of round %d is in the file failing-input.\n", round_number);
    /* NOLINTEND */
    signal(number, SIG_DFL);
}

/* From a block of just its size, so that a sanitizer sees a read past the end. */
static bool run_current(void)
{
    uint8_t *exact = malloc(MAX(current.size, 1));
    REQUIRE(exact);
    bool accepted = fuzz_run(memcpy(exact, current.data, current.size), current.size);
    free(exact);
    return accepted;
}

static void run_file(const char *path)
{
    FILE *file = fopen(path, "rb");
    REQUIRE(file && input_count < MOST_INPUTS);
    current.size = fread(current.data, 1, CAPACITY, file);
    fclose(file);
    run_current();
    if (is_text(current.data, current.size))
        inputs[input_count++] = current;
}

static void run_path(const char *path)
{
    DIR *folder = opendir(path);
    if (!folder) {
        run_file(path);
        return;
    }
    for (const struct dirent *entry; (entry = readdir(folder)) != NULL;) {
        char file[4096];
        snprintf(file, sizeof file, "%s/%s", path, entry->d_name);
        if (entry->d_name[0] != '.')
            run_file(file);
    }
    closedir(folder);
}

/* The order of a folder's files differs between machines. */
static int by_content(const void *a, const void *b)
{
    const struct input *first = a, *second = b;
    if (first->size != second->size)
        return first->size < second->size ? -1 : 1;
    return memcmp(first->data, second->data, first->size);
}

static void make_current(struct random *random)
{
    if (input_count > 0) {
        current = inputs[random_below(random, input_count)];
        current.size = mutate(random, current.data, current.size, CAPACITY);
        return;
    }
    current.size = (size_t)random_below(random, 1 + random_below(random, MOST_RANDOM_BYTES));
    for (size_t i = 0; i < current.size; i++)
        current.data[i] = (uint8_t)random_word(random);
}

int main(int count, char **arguments)
{
    REQUIRE(count >= 2);
    signal(SIGABRT, keep_current);
    for (int i = 2; i < count; i++)
        run_path(arguments[i]);
    qsort(inputs, (size_t)input_count, sizeof *inputs, by_content);

    int rounds = (int)strtol(arguments[1], NULL, 10), accepted = 0;
    for (round_number = 1; round_number <= rounds; round_number++) {
        struct random random = {random_mix((uint64_t)round_number)};
        make_current(&random);
        accepted += run_current();
    }
    printf("%d of %d inputs were accepted.\n", accepted, rounds);
    return accepted >= rounds / 20 ? EXIT_SUCCESS : EXIT_FAILURE;
}

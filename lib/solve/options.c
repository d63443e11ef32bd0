#include "solve/options.h"

#include "base/number.h"
#include "base/system.h"
#include "kernel/kernel.h"

#include <math.h>
#include <string.h>

enum { MOST_THREADS = 1024 };

static const char *const methods[] = {"auto", "full", "bounded", "heuristic", NULL};
static const char *const instruction_sets[] = {"auto", "portable", "avx2", "avx512", "neon", NULL};

/* No option is below zero. */
static const struct {
    const char *name;
    double standard, most;
    bool whole;
    const char *const *words;
    const char *help;
} table[OPTION_KINDS] = {
    {"method", METHOD_AUTO, 0, true, methods, "auto, full, bounded or heuristic"},
    {"time_limit", INFINITY, INFINITY, false, NULL, "seconds, or inf"},
    {"work_limit", INFINITY, INFINITY, false, NULL,
     "counted steps of roughly a nanosecond, or inf"},
    {"memory_limit", INFINITY, INFINITY, false, NULL, "bytes, as in 500000000, 512M or 4G"},
    {"threads", 0, MOST_THREADS, true, NULL,
     "a whole number from 1 to 1024, or 0 for all processors"},
    {"seed", 1, 0x1p53, true, NULL, "a whole number from 0 to 2^53"},
    {"instructions", INSTRUCTIONS_AUTO, 0, true, instruction_sets,
     "auto, portable, avx2, avx512 or neon"},
    {"narrow_lanes", 1, 1, true, NULL, "1 to use 16 or 32 bits where that is exact, or 0"},
};

static enum option find(const char *name)
{
    int option = 0;
    while (option < OPTION_KINDS && (!name || strcmp(name, table[option].name) != 0))
        option++;
    return (enum option)option;
}

static double stated(const megalo_options *options, enum option option)
{
    return option_is_set(options, option) ? options->values[option] : table[option].standard;
}

double mlo_option(const megalo_options *options, enum option option)
{
    double value = stated(options, option);
    bool is_set = option_is_set(options, option);
    if (option == OPTION_THREADS && value == 0)
        return fmin(mlo_processor_count(), MOST_THREADS);
    if (option == OPTION_MEMORY_LIMIT && !is_set)
        return floor(0.75 * mlo_memory_available());
    if (option == OPTION_TIME_LIMIT && !is_set && stated(options, OPTION_WORK_LIMIT) == INFINITY) {
        enum method method = (enum method)stated(options, OPTION_METHOD);
        return method == METHOD_AUTO || method == METHOD_HEURISTIC ? 10 : INFINITY;
    }
    return value;
}

void mlo_options_start_run(const megalo_options *options, struct memory *memory, struct run *run)
{
    mlo_run_init(run, memory);
    memory->limit = (int64_t)fmin(mlo_option(options, OPTION_MEMORY_LIMIT), 0x1p62);
    run->deadline = run->started + mlo_option(options, OPTION_TIME_LIMIT);
    run->work_limit = mlo_option(options, OPTION_WORK_LIMIT);
    run->kernels = mlo_kernels((enum instructions)stated(options, OPTION_INSTRUCTIONS));
    run->wide_lanes = stated(options, OPTION_NARROW_LANES) == 0;
    run->cancel = options && options->cancel ? &options->cancel->raised : NULL;
}

megalo_options *megalo_options_new(const megalo_allocator *allocator)
{
    return mlo_handle_new(allocator, sizeof(megalo_options));
}

void megalo_options_free(megalo_options *options)
{
    if (options)
        megalo_route_free(options->route);
    mlo_handle_free(options);
}

const char *megalo_options_message(const megalo_options *options)
{
    return options ? options->failure.text : "";
}

megalo_error megalo_options_copy(megalo_options *options, const megalo_options *source)
{
    if (!options)
        return MEGALO_ERROR_ARGUMENT;
    if (!source)
        return FAIL(&options->failure, MEGALO_ERROR_ARGUMENT, "the options to copy are NULL");
    megalo_error error = megalo_options_set_route(options, source->route);
    if (error)
        return error;
    megalo_options copy = *source;
    copy.memory = options->memory;
    copy.failure = options->failure;
    copy.route = options->route;
    *options = copy;
    return MEGALO_OK;
}

static megalo_error check_name(megalo_options *options, const char *name)
{
    if (!options)
        return MEGALO_ERROR_ARGUMENT;
    if (find(name) < OPTION_KINDS)
        return MEGALO_OK;
    mlo_say(&options->failure, "there is no option \"%.100s\"; there are", name ? name : "");
    for (int option = 0; option < OPTION_KINDS; option++)
        mlo_say_more(&options->failure, "%s %s", option ? "," : "", table[option].name);
    return MEGALO_ERROR_ARGUMENT;
}

static megalo_error refuse(megalo_options *options, enum option option, const char *value)
{
    return FAIL(&options->failure, MEGALO_ERROR_ARGUMENT, "%s takes %s, not \"%.100s\"",
                table[option].name, table[option].help, value);
}

static bool in_range(enum option option, double value)
{
    return value >= 0 && value <= table[option].most &&
           (!table[option].whole || value == floor(value));
}

/* NaN unless the text is a word of the option. */
static double read_word(enum option option, const char *text)
{
    for (int w = 0; table[option].words[w]; w++)
        if (strcmp(text, table[option].words[w]) == 0)
            return w;
    return NAN;
}

/* What a unit such as "G", "GB" or "gib" multiplies by, or NaN. */
static double read_unit(const char *text)
{
    static const char letters[] = "kKmMgGtT";
    text += *text == ' ';
    const char *letter = *text ? strchr(letters, *text) : NULL;
    if (letter)
        text += text[1] == 'i' || text[1] == 'I' ? 2 : 1;
    text += *text == 'b' || *text == 'B';
    return *text ? NAN : letter ? ldexp(1, 10 * ((int)(letter - letters) / 2 + 1)) : 1;
}

static double read_number(enum option option, const char *text)
{
    double value = INFINITY;
    size_t used = strcmp(text, "inf") == 0 ? 3 : mlo_number_parse(text, strlen(text), &value);
    if (used > 0 && option == OPTION_MEMORY_LIMIT)
        value *= read_unit(text + used);
    else if (used == 0 || text[used])
        return NAN;
    return in_range(option, value) ? value : NAN;
}

static megalo_error store(megalo_options *options, enum option option, double value)
{
    options->is_set[option] = true;
    options->values[option] = value;
    return MEGALO_OK;
}

megalo_error megalo_options_set(megalo_options *options, const char *name, const char *value)
{
    megalo_error error = check_name(options, name);
    if (error)
        return error;
    enum option option = find(name);
    const char *text = value ? value : "";
    double number = table[option].words ? read_word(option, text) : read_number(option, text);
    if (isnan(number))
        return refuse(options, option, text);
    if (option == OPTION_INSTRUCTIONS && !mlo_kernels((enum instructions)number))
        return FAIL(&options->failure, MEGALO_ERROR_ARGUMENT, "this processor has no %s", text);
    return store(options, option, number);
}

megalo_error megalo_options_set_number(megalo_options *options, const char *name, double value)
{
    megalo_error error = check_name(options, name);
    if (error)
        return error;
    enum option option = find(name);
    if (table[option].words || !in_range(option, value))
        return refuse(options, option, mlo_number(value).text);
    return store(options, option, value);
}

double megalo_options_number(const megalo_options *options, const char *name)
{
    enum option option = find(name);
    return options && option < OPTION_KINDS && !table[option].words ? mlo_option(options, option)
                                                                    : NAN;
}

const char *megalo_options_word(const megalo_options *options, const char *name)
{
    enum option option = find(name);
    if (!options || option == OPTION_KINDS || !table[option].words)
        return NULL;
    int word = (int)stated(options, option);
    return option == OPTION_INSTRUCTIONS ? mlo_kernels((enum instructions)word)->name
                                         : table[option].words[word];
}

const char *megalo_option_name(int32_t index)
{
    return index >= 0 && index < OPTION_KINDS ? table[index].name : NULL;
}

const char *megalo_option_help(int32_t index)
{
    return index >= 0 && index < OPTION_KINDS ? table[index].help : NULL;
}

megalo_error megalo_options_set_progress(megalo_options *options, megalo_progress_fn callback,
                                         void *user)
{
    if (!options)
        return MEGALO_ERROR_ARGUMENT;
    options->progress = callback;
    options->progress_user = user;
    return MEGALO_OK;
}

megalo_error megalo_options_set_cancel(megalo_options *options, const megalo_cancel *cancel)
{
    if (!options)
        return MEGALO_ERROR_ARGUMENT;
    options->cancel = cancel;
    return MEGALO_OK;
}

megalo_error megalo_options_set_route(megalo_options *options, const megalo_route *route)
{
    if (!options)
        return MEGALO_ERROR_ARGUMENT;
    megalo_route *copy = route ? megalo_route_new(&options->memory.allocator) : NULL;
    if (route && (!copy || megalo_route_copy(copy, route) != MEGALO_OK)) {
        megalo_route_free(copy);
        return FAIL_MEMORY(&options->failure);
    }
    megalo_route_free(options->route);
    options->route = copy;
    return MEGALO_OK;
}

megalo_progress_fn megalo_options_progress(const megalo_options *options, void **user)
{
    if (user)
        *user = options ? options->progress_user : NULL;
    return options ? options->progress : NULL;
}

const megalo_cancel *megalo_options_cancel(const megalo_options *options)
{
    return options ? options->cancel : NULL;
}

const megalo_route *megalo_options_route(const megalo_options *options)
{
    return options ? options->route : NULL;
}

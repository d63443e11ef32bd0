#include "formats/output/plan_output.h"

#include "base/file.h"
#include "base/text.h"

typedef void (*writer_fn)(const megalo_plan *plan, struct buffer *out);

uint32_t mlo_take_character(const char **text)
{
    const unsigned char *bytes = (const unsigned char *)*text;
    size_t size = 1;
    while (size < 4 && bytes[size])
        size++;
    size_t length = mlo_utf8_length(*text, size);
    *text += MAX(length, 1);
    if (length <= 1)
        return length == 1 ? bytes[0] : 0xFFFD;
    uint32_t character = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++)
        character = character << 6 | (bytes[i] & 0x3FU);
    return character;
}

const char *mlo_describe_cut(const megalo_plan *plan, int cut, struct buffer *out)
{
    static const char *const roles[] = {"part", "hole", "open path", "mark"};
    const struct track *track = &plan->prepared.geometry.tracks[plan->result.cuts[cut].track];
    mlo_buffer_print(out, "cut %d: contour %d, %s, layer ", cut + 1, track->contour,
                     roles[track->role]);
    return plan->prepared.geometry.layout.contours[track->contour].layer;
}

/* No G-code is made of a plan that has a warning of a kind in `fail_on`. */
static megalo_error check_warnings(megalo_plan *plan)
{
    for (int32_t i = 0; i < megalo_plan_warning_count(plan); i++)
        if (megalo_plan_warning_fails(plan, i))
            return FAIL(&plan->failure, MEGALO_ERROR_STATE,
                        "no G-code is written after a warning of the kind \"%s\": %s",
                        megalo_plan_warning_kind(plan, i), megalo_plan_warning_text(plan, i));
    return MEGALO_OK;
}

static megalo_error compose(megalo_plan *plan, writer_fn writer)
{
    mlo_buffer_release(&plan->text);
    if (plan->result.cut_count == 0)
        return FAIL(&plan->failure, MEGALO_ERROR_STATE, "there is no plan to write");
    /* They are incomplete if memory ran out when a setting last changed. */
    megalo_error error =
        plan->result.output_warnings.failed ? mlo_plan_check_output(plan) : MEGALO_OK;
    if (!error && writer == mlo_gcode_write)
        error = check_warnings(plan);
    if (error)
        return error;
    writer(plan, &plan->text);
    return plan->text.failed ? FAIL_MEMORY(&plan->failure) : MEGALO_OK;
}

static megalo_error write_file(megalo_plan *plan, const char *path, writer_fn writer)
{
    if (!plan)
        return MEGALO_ERROR_ARGUMENT;
    if (!path)
        return FAIL(&plan->failure, MEGALO_ERROR_ARGUMENT, "the path is NULL");
    megalo_error error = compose(plan, writer);
    if (!error)
        error = mlo_file_write(path, &plan->text, &plan->failure);
    mlo_buffer_release(&plan->text);
    return error;
}

static megalo_error write_memory(megalo_plan *plan, const char **text, writer_fn writer)
{
    if (text)
        *text = NULL;
    if (!plan)
        return MEGALO_ERROR_ARGUMENT;
    if (!text)
        return FAIL(&plan->failure, MEGALO_ERROR_ARGUMENT, "the place for the text is NULL");
    megalo_error error = compose(plan, writer);
    if (!error)
        *text = buffer_string(&plan->text);
    return error;
}

megalo_error megalo_plan_write_gcode(megalo_plan *plan, const char *path)
{
    return write_file(plan, path, mlo_gcode_write);
}

megalo_error megalo_plan_write_svg(megalo_plan *plan, const char *path)
{
    return write_file(plan, path, mlo_svg_write);
}

megalo_error megalo_plan_gcode(megalo_plan *plan, const char **text)
{
    return write_memory(plan, text, mlo_gcode_write);
}

megalo_error megalo_plan_svg(megalo_plan *plan, const char **text)
{
    return write_memory(plan, text, mlo_svg_write);
}

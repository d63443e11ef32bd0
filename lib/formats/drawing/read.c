/* Reading a drawing into a sheet: all of it or none. */
#include "formats/drawing/reader.h"

#include "base/text.h"

#include <string.h>

struct drawing_source {
    const char *path; /* Or else: */
    const void *data;
    size_t size;
    bool only_dxf;
};

static bool is_xml(const struct buffer *text)
{
    const char *start = buffer_string(text);
    return start[strspn(start, " \t\n")] == '<';
}

static megalo_error add_drawing(megalo_sheet *sheet, const struct drawing_source *source)
{
    struct buffer text = buffer_on(&sheet->memory);
    megalo_error error = source->path ? mlo_text_read(source->path, &text, &sheet->failure)
                                      : mlo_text_copy(source->data ? source->data : "",
                                                      source->size, &text, &sheet->failure);
    if (!error)
        error = (is_xml(&text) && !source->only_dxf ? mlo_svg_add : mlo_dxf_add)(sheet, &text);
    mlo_buffer_release(&text);
    return !error && sheet->notes.failed ? FAIL_MEMORY(&sheet->failure) : error;
}

static megalo_error read_all_or_none(megalo_sheet *sheet, void *source)
{
    size_t paths_before = sheet->input.count;
    size_t enclosures_before = sheet->enclosure_count;
    struct warnings notes_before = sheet->notes;
    sheet->notes = warnings_on(&sheet->memory);
    mlo_warnings_append(&sheet->notes, &notes_before);
    megalo_error error = add_drawing(sheet, source);
    if (!error)
        error = mlo_sheet_update(sheet, NULL);
    mlo_warnings_release(error ? &sheet->notes : &notes_before);
    if (error) {
        sheet->notes = notes_before;
        sheet->enclosure_count = enclosures_before;
        mlo_paths_truncate(&sheet->input, paths_before);
    }
    return error;
}

static megalo_error read_file(megalo_sheet *sheet, const char *path, bool only_dxf)
{
    if (!sheet)
        return MEGALO_ERROR_ARGUMENT;
    if (!path)
        return FAIL(&sheet->failure, MEGALO_ERROR_ARGUMENT, "the path is NULL");
    return mlo_sheet_watched(sheet, read_all_or_none,
                             &(struct drawing_source){path, NULL, 0, only_dxf});
}

static megalo_error read_memory(megalo_sheet *sheet, const void *data, size_t size, bool only_dxf)
{
    if (!sheet)
        return MEGALO_ERROR_ARGUMENT;
    if (!data && size > 0)
        return FAIL(&sheet->failure, MEGALO_ERROR_ARGUMENT, "the data is NULL");
    return mlo_sheet_watched(sheet, read_all_or_none,
                             &(struct drawing_source){NULL, data, size, only_dxf});
}

megalo_error megalo_sheet_read_dxf(megalo_sheet *sheet, const char *path)
{
    return read_file(sheet, path, true);
}

megalo_error megalo_sheet_read_dxf_memory(megalo_sheet *sheet, const void *data, size_t size)
{
    return read_memory(sheet, data, size, true);
}

megalo_error megalo_sheet_read_drawing(megalo_sheet *sheet, const char *path)
{
    return read_file(sheet, path, false);
}

megalo_error megalo_sheet_read_drawing_memory(megalo_sheet *sheet, const void *data, size_t size)
{
    return read_memory(sheet, data, size, false);
}

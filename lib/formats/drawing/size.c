/* Whether a drawing's size bears out its units. */
#include "formats/drawing/reader.h"

/* In mm, for the longer side. Few tables are longer, and few parts are smaller. */
#define LARGEST_LIKELY 5000.0
#define SMALLEST_LIKELY 3.0
/* What an inch drawing of up to a foot measures in mm. Units that give more than this are offered.
 */
#define SMALLEST_OFFERED 12.0

struct box mlo_box_since(const megalo_sheet *sheet, size_t first_segment)
{
    int added = (int)(sheet->input.segment_count - first_segment);
    return added > 0 ? mlo_path_box(sheet->input.segments + first_segment, added) : box_empty();
}

void mlo_doubt_size(struct warnings *notes, struct box box, double unit)
{
    /* The likeliest first. */
    static const struct {
        const char *name;
        double millimetres;
    } units[] = {{"mm", 1}, {"inch", 25.4}, {"m", 1000}};
    struct point size = point_sub(box.high, box.low);
    double longest = fmax(size.x, size.y);
    if (size.x < 0 || (longest >= SMALLEST_LIKELY && longest <= LARGEST_LIKELY))
        return;
    struct failure advice = {"check its scale and look for stray shapes, or give --units"};
    for (size_t i = COUNT_OF(units); i-- > 0;) {
        double scale = units[i].millimetres / unit;
        if (longest * scale >= SMALLEST_OFFERED && longest * scale <= LARGEST_LIKELY)
            mlo_say(&advice, "with --units %s it would be %s x %s mm", units[i].name,
                    mlo_millimetres(size.x * scale).text, mlo_millimetres(size.y * scale).text);
    }
    mlo_warn(notes, "size", NOWHERE,
             "at %s x %s mm the drawing is so %s that its units may well be wrong; %s",
             mlo_millimetres(size.x).text, mlo_millimetres(size.y).text,
             longest > LARGEST_LIKELY ? "large" : "small", advice.text);
}

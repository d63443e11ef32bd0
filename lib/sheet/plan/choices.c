#include "sheet/plan/choices.h"

struct segment mlo_pass_segment(const struct geometry *geometry, const struct track *track,
                                const struct cut_pass *pass, int index)
{
    bool backwards = pass->to < pass->from;
    double low = MIN(pass->from, pass->to), high = MAX(pass->from, pass->to);
    int number = (int)low + (backwards ? pass_segment_count(pass) - 1 - index : index);
    struct segment slice =
        mlo_segment_slice(&geometry->segments.items[track->first + number % track->count],
                          MAX(low - number, 0), MIN(high - number, 1));
    return backwards ? segment_reversed(&slice) : slice;
}

/* Leads, and the room for them.
 *
 * Both leads of a job lie in a disc that touches the track from the scrap. The disc is made as
 * large as the leads want, then shrunk until the tool clears every contour and the edge of the
 * stock from anywhere in it. A straight lead-in starts at its centre, so no part is nearer to the
 * pierce point than the one being cut. */
#ifndef MLO_SHEET_PLAN_LEADS_H
#define MLO_SHEET_PLAN_LEADS_H

#include "sheet/plan/prepare.h"

/* Less room than this is none. */
#define LEAST_ROOM 0.01

struct surroundings {
    struct preparation *preparation;
    struct box_tree outlines; /* Of the stock, and the contours that meet others. */
    double wanted;            /* The room that full leads need. */
};

bool mlo_surroundings_init(struct surroundings *surroundings, struct preparation *preparation);

/* Where a track may be entered or left. */
struct spot {
    int track;
    int segment; /* Counted within the track. */
    double place;
    struct point normal; /* Into the scrap. */
    double room;         /* The radius of a clear disc that touches the track there. */
};

/* From 0 to `wanted`, for a spot that has its place and its normal. */
double mlo_room_at(struct surroundings *surroundings, const struct spot *spot);

/* For a loop that starts and ends at the spot. */
struct leads mlo_leads(struct surroundings *surroundings, const struct spot *spot);

/* For a pass of the track `index` that starts or stops at a position, short of a tab or of another
 * kerf. An arc would reach over the tab, so this is always straight. */
struct segment mlo_end_lead(struct surroundings *surroundings, int index, double position,
                            bool is_start);

#endif

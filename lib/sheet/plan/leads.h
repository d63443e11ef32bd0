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
    struct box_tree outlines; /* Of all contours, by their boxes. */
    double wanted;            /* The room that full leads need. */
};

bool mlo_surroundings_init(struct surroundings *surroundings, struct preparation *preparation);

/* From 0 to `wanted`, for a candidate that has its place and its normal. */
double mlo_room_at(struct surroundings *surroundings, const struct candidate *candidate);

/* A lead that is left out has no length. */
struct leads {
    struct segment in, out;
};

struct leads mlo_leads(const struct sheet_job *job, const struct candidate *candidate);

static inline double leads_length(const struct leads *leads)
{
    return segment_length(&leads->in) + segment_length(&leads->out);
}

#endif

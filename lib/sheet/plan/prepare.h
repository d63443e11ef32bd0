/* The stages of preparing. Each returns false if it must give up: for a cancel if the watch says
 * so, for `error` if that is set, and otherwise for lack of memory. */
#ifndef MLO_SHEET_PLAN_PREPARE_H
#define MLO_SHEET_PLAN_PREPARE_H

#include "sheet/plan/plan.h"
#include "sheet/watch.h"

struct preparation {
    struct prepared_plan *prepared;
    const struct plan_settings *settings;
    const struct layout *layout;   /* The sheet's own. */
    struct arena arena;            /* Released when preparing ends. */
    struct neighbours *neighbours; /* In that arena, once there are tracks. */
    struct watch watch;
    struct failure *failure;
    megalo_error error;
};

bool mlo_plan_tracks(struct preparation *preparation);
bool mlo_plan_neighbours(struct preparation *preparation);
bool mlo_plan_candidates(struct preparation *preparation);
bool mlo_plan_first_order(struct preparation *preparation);
bool mlo_plan_part_order(struct preparation *preparation); /* Only for PARTS_BY_PAIRS. */
bool mlo_plan_problem(struct preparation *preparation);

/* Sets what is above each track, for mlo_plan_tracks(). `first_track` is by contour, or -1. */
bool mlo_plan_forest(struct preparation *preparation, const int *first_track);

/* Sets all else of the forest from `above`. */
bool mlo_plan_number_forest(struct preparation *preparation);

/* Gives the problem its pairs and the candidates' conditions, for mlo_plan_problem(). */
megalo_error mlo_plan_add_order(struct preparation *preparation);

/* All the stages. `options` is not NULL. */
megalo_error mlo_plan_prepare(struct megalo_plan *plan, const megalo_sheet *sheet,
                              const megalo_options *options);

#endif

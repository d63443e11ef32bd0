/* Which ends count as the same point. */
#include "sheet/clean/clean.h"

bool mlo_tree_of_joints(struct cleaning *cleaning, struct box_tree *tree,
                        const struct joint *joints, int count)
{
    struct box *boxes = mlo_alloc_raw(cleaning->memory, (size_t)count, sizeof *boxes);
    if (!boxes)
        return false;
    for (int i = 0; i < count; i++)
        boxes[i] = box_at(joints[i].at);
    bool built = mlo_box_tree_build(tree, &cleaning->scratch, boxes, count);
    mlo_free(cleaning->memory, boxes);
    return built;
}

bool mlo_merge_joints(struct cleaning *cleaning, struct joint *joints, int count, double reach)
{
    struct box_tree tree;
    if (!mlo_tree_of_joints(cleaning, &tree, joints, count))
        return false;
    /* Rounded coordinates often differ by just the tolerance; rounding must not decide. */
    reach *= 1.001;
    for (int i = 0; i < count; i++)
        joints[i].node = -1;
    for (int node = 0; node < count; node++) {
        const struct joint *first = &joints[node];
        if (first->node >= 0)
            continue;
        struct box_search search = mlo_box_search(&tree, box_grow(box_at(first->at), reach));
        for (int i; (i = mlo_box_next(&search)) >= 0;) {
            if (!spend(cleaning, WORK_GLANCE))
                return false;
            if (joints[i].node < 0 && joints[i].group == first->group &&
                point_distance(joints[i].at, first->at) <= reach)
                joints[i].node = node;
        }
    }
    return true;
}

struct joint *mlo_path_ends(struct cleaning *cleaning, const struct paths *paths,
                            bool across_layers)
{
    struct joint *ends = mlo_take(&cleaning->scratch, 2 * paths->count, sizeof *ends);
    for (size_t i = 0; ends && i < paths->count; i++) {
        const struct path *path = &paths->items[i];
        const struct segment *segments = path_segments(paths, path);
        int group = path_group(path, across_layers);
        ends[2 * i] = (struct joint){segments[0].start, group, -1};
        ends[2 * i + 1] = (struct joint){segments[path->count - 1].end, group, -1};
    }
    return ends;
}

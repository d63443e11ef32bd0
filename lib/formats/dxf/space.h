/* The three dimensions of a drawing, which blocks and extrusions turn before it is seen flat. */
#ifndef MLO_FORMATS_DXF_SPACE_H
#define MLO_FORMATS_DXF_SPACE_H

#include "sheet/geometry.h"

struct vector {
    double x, y, z;
};

static inline struct vector vector_step(struct vector from, struct vector direction,
                                        double distance)
{
    return (struct vector){from.x + direction.x * distance, from.y + direction.y * distance,
                           from.z + direction.z * distance};
}

static inline struct vector vector_scale(struct vector a, double factor)
{
    return (struct vector){a.x * factor, a.y * factor, a.z * factor};
}

static inline struct vector vector_cross(struct vector a, struct vector b)
{
    return (struct vector){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline double vector_norm(struct vector a)
{
    return hypot(hypot(a.x, a.y), a.z);
}

/* Straight up for the zero vector. */
static inline struct vector vector_unit(struct vector a)
{
    double norm = vector_norm(a);
    return norm > 0 ? (struct vector){a.x / norm, a.y / norm, a.z / norm}
                    : (struct vector){0, 0, 1};
}

static inline struct point from_above(struct vector a)
{
    return (struct point){a.x, a.y};
}

/* One system of coordinates within another. The axes need not be of one length or square. */
struct frame {
    struct vector x, y, z, origin;
};

static inline struct vector frame_direction(const struct frame *frame, struct vector a)
{
    return vector_step(vector_step(vector_scale(frame->x, a.x), frame->y, a.y), frame->z, a.z);
}

static inline struct vector frame_point(const struct frame *frame, struct vector a)
{
    return vector_step(frame->origin, frame_direction(frame, a), 1);
}

static inline struct frame frame_within(const struct frame *outer, const struct frame *inner)
{
    return (struct frame){frame_direction(outer, inner->x), frame_direction(outer, inner->y),
                          frame_direction(outer, inner->z), frame_point(outer, inner->origin)};
}

/* The object coordinates of a flat entity, by DXF's "arbitrary axis" rule. */
static inline struct frame frame_facing(struct vector extrusion)
{
    struct vector z = vector_unit(extrusion);
    bool upright = fabs(z.x) < 1.0 / 64 && fabs(z.y) < 1.0 / 64;
    struct vector x = vector_unit(vector_cross((struct vector){0, upright, !upright}, z));
    return (struct frame){x, vector_cross(z, x), z, {0, 0, 0}};
}

#endif

/* The small languages of SVG's attributes: numbers, lengths, transforms and paints. */
#ifndef MLO_FORMATS_SVG_VALUES_H
#define MLO_FORMATS_SVG_VALUES_H

#include "formats/svg/xml.h"

#define MM_PER_PIXEL (25.4 / 96)

/* Where the two axes and the origin go. */
struct svg_matrix {
    struct point x, y, origin;
};

static inline struct point matrix_direction(const struct svg_matrix *matrix, struct point a)
{
    return point_step(point_scale(matrix->x, a.x), matrix->y, a.y);
}

static inline struct point matrix_point(const struct svg_matrix *matrix, struct point a)
{
    return point_add(matrix->origin, matrix_direction(matrix, a));
}

static inline struct svg_matrix matrix_within(const struct svg_matrix *outer,
                                              struct svg_matrix inner)
{
    return (struct svg_matrix){matrix_direction(outer, inner.x), matrix_direction(outer, inner.y),
                               matrix_point(outer, inner.origin)};
}

static inline struct svg_matrix matrix_moving(struct point by)
{
    return (struct svg_matrix){{1, 0}, {0, 1}, by};
}

static inline void snippet_drop(struct snippet *snippet, size_t size)
{
    *snippet = (struct snippet){snippet->text + size, snippet->size - size};
}

/* Of a string, which may be NULL. */
struct snippet mlo_snippet_of(const char *text);
struct snippet mlo_snippet_trimmed(struct snippet snippet);

/* Takes what comes before the next `separator` that is not in quotes or brackets, and that too. */
struct snippet mlo_snippet_take_until(struct snippet *snippet, char separator);

/* Drops spaces and commas, and says whether anything is left. */
bool mlo_svg_has_more(struct snippet *snippet);

/* Each of these that takes a pointer to a snippet moves it past what it reads. */
bool mlo_svg_take_number(struct snippet *snippet, double *value);

enum length_kind { NOT_A_LENGTH, IN_PIXELS, IN_TRUE_UNITS, IN_PERCENT };

/* Gives pixels. A percentage is one of `whole`. */
enum length_kind mlo_svg_length(struct snippet snippet, double whole, double *value);

bool mlo_svg_transform(struct snippet snippet, struct svg_matrix *matrix);

/* Fits a view box into a viewport of some size, as `preserveAspectRatio` says. That may be NULL. */
struct svg_matrix mlo_svg_fit_view(struct box view, struct point size, const char *aspect);

/* A paint is one of these, or a colour as 0xRRGGBB. */
enum { PAINT_NONE = -1, PAINT_CURRENT_COLOUR = -2, PAINT_UNKNOWN = -3 };
int32_t mlo_svg_paint(struct snippet snippet);

/* What `url(...)` has between its brackets; or a snippet with no text. */
struct snippet mlo_svg_url(struct snippet snippet);

#endif

#include "formats/output/svg.h"

/* What is taken, in squares of a quarter of the font. */
struct occupancy {
    bool *taken;
    int columns, rows;
    double cell;
};

/* Whether the box is inside the picture and free. With `take`, it is then taken. */
static bool claim(struct occupancy *grid, struct box box, bool take)
{
    if (!(box.low.x >= 0 && box.low.y >= 0 && box.high.x < grid->columns * grid->cell &&
          box.high.y < grid->rows * grid->cell))
        return false;
    bool vacant = true;
    for (int row = (int)(box.low.y / grid->cell); row <= (int)(box.high.y / grid->cell); row++)
        for (int column = (int)(box.low.x / grid->cell); column <= (int)(box.high.x / grid->cell);
             column++) {
            bool *cell = &grid->taken[(size_t)row * (size_t)(grid->columns + 1) + (size_t)column];
            vacant = vacant && !*cell;
            *cell = *cell || take;
        }
    return vacant;
}

static void add_number(const struct picture *picture, struct occupancy *grid, int cut)
{
    static const struct point sides[] = {{1, -1}, {-1, -1}, {1, 1}, {-1, 1},
                                         {0, -1}, {0, 1},   {1, 0}, {-1, 0}};
    struct point pierce = picture_place(picture, picture->plan->result.cuts[cut].pierce);
    double font = picture->font;
    struct point half = {0.3 * font * floor(1 + log10(cut + 1.5)), 0.38 * font};
    for (size_t i = 0; i < 2 * COUNT_OF(sides); i++) {
        struct point side = sides[i % COUNT_OF(sides)];
        double apart = font * (i < COUNT_OF(sides) ? 0.42 : 0.7);
        struct point centre = {pierce.x + side.x * (half.x + apart),
                               pierce.y + side.y * (half.y + apart)};
        struct box box = {point_sub(centre, half), point_add(centre, half)};
        if (claim(grid, box, false)) {
            (void)claim(grid, box, true);
            mlo_buffer_print(picture->out, "<text x=\"%s\" y=\"%s\">%d</text>\n",
                             picture_number(centre.x).text, picture_number(box.high.y).text,
                             cut + 1);
            return;
        }
    }
}

void mlo_svg_order_numbers(const struct picture *picture)
{
    const struct plan_result *result = &picture->plan->result;
    struct occupancy grid = {.cell = picture->font / 4};
    grid.columns = (int)(picture->width / grid.cell);
    grid.rows = (int)(picture->height / grid.cell);
    grid.taken = mlo_alloc(picture->out->memory, (size_t)grid.rows + 1, (size_t)grid.columns + 1);
    if (!grid.taken) {
        picture->out->failed = true;
        return;
    }
    for (int cut = 0; cut < result->cut_count; cut++) {
        struct box dot = box_at(picture_place(picture, result->cuts[cut].pierce));
        (void)claim(&grid, box_grow(dot, picture->font / 8), true);
    }
    mlo_buffer_print(picture->out,
                     "<g id=\"order\" font-size=\"%s\" text-anchor=\"middle\" fill=\"#111\">\n",
                     picture_number(picture->font).text);
    for (int cut = 0; cut < result->cut_count; cut++)
        add_number(picture, &grid, cut);
    mlo_buffer_add_string(picture->out, "</g>\n");
    mlo_free(picture->out->memory, grid.taken);
}

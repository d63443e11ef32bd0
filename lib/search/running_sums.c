#include "search/curves.h"
#include "search/searcher.h"

void mlo_sums_init(struct running_sums *sums, const struct search_tables *tables,
                   struct arena *arena)
{
    size_t places = (size_t)tables->size + 2;
    size_t loads = (size_t)tables->model->load_count;
    sums->places = mlo_take(arena, places, sizeof *sums->places);
    sums->place_of = mlo_take(arena, places, sizeof *sums->place_of);
    sums->beside = mlo_take(arena, places, sizeof *sums->beside);
    sums->loads = mlo_take(arena, places * loads + 1, sizeof *sums->loads);
    sums->running = mlo_take(arena, 2 * loads + 1, sizeof *sums->running);

    sums->touched = mlo_take(arena, (size_t)bits_words((int)places), sizeof *sums->touched);
}

static void set_visit(struct searcher *searcher, int p, int j)
{
    const struct search_tables *tables = searcher->tables;
    const struct visit *visit = &searcher->chain.visits[j];
    struct place *place = &searcher->sums.places[p];
    place->visit = j;
    place->entry = place->back_entry = visit->entry;
    place->exit = place->back_exit = visit->exit;
    if (tables->turned && j < tables->size) {
        place->back_entry = tables->model->jobs[tables->turned[visit->job]].entry;
        place->back_exit = tables->model->jobs[tables->turned[visit->job]].exit;
    }
    searcher->sums.place_of[j] = p;
}

/* The cost of finishing is not scaled again. */
static double scale_into(const struct place *place)
{
    return place->entry == NOBODY ? 1 : place->scale;
}

/* Fills the places after `before`, up to and with `after`. The lists into the first and the last of
 * them do not change. */
static void refill(struct searcher *searcher, int before, int after)
{
    const struct search_tables *tables = searcher->tables;
    const struct model *model = tables->model;
    struct running_sums *sums = &searcher->sums;
    set_visit(searcher, before, sums->places[before].visit);
    for (int p = before + 1; p <= after; p++) {
        struct place *place = &sums->places[p];
        const struct place *last = place - 1;
        const struct visit *from = &searcher->chain.visits[last->visit];
        double *loads = sums->loads + (size_t)p * (size_t)model->load_count;
        set_visit(searcher, p, from->next);
        if (p > before + 1) {
            place->scale = last->scale - tables->scale.weights[last->visit];
            pass_loads(model, last->visit, loads - model->load_count, loads);
        }
        bool inner = p > 1 && p < sums->last;
        double back = inner ? search_move(tables, place->back_exit, last->back_entry) : 0;
        place->sums = last->sums;
        place->sums.length += from->move_cost;
        place->sums.cost += from->move_cost * scale_into(place);
        place->sums.back_length += back;
        place->sums.back_cost += back * place->scale;
        if (model->has_load_curves && p < sums->last)
            place->sums.curves += curves_cost(tables, place->visit, loads);
    }
    searcher->work += (model->has_load_curves ? 20 : 10) * (int64_t)(after - before);
}

void mlo_sums_fill(struct searcher *searcher)
{
    const struct search_tables *tables = searcher->tables;
    const struct model *model = tables->model;
    const struct chain *chain = &searcher->chain;
    struct running_sums *sums = &searcher->sums;
    sums->last = chain->member_count + 1;
    sums->places[0] = (struct place){.visit = chain->left};
    sums->places[1].scale = tables->scale.base;
    double *loads = sums->loads + model->load_count;
    for (int l = 0; l < model->load_count; l++)
        loads[l] = model->loads[l].base;
    for (int j = chain->visits[chain->left].next; j != tables->tail; j = chain->visits[j].next) {
        sums->places[1].scale += tables->scale.weights[j];
        for (int l = 0; l < model->load_count; l++)
            loads[l] += model->loads[l].weights[j];
    }
    refill(searcher, 0, sums->last);
}

static struct prefix difference(struct prefix a, struct prefix b)
{
    return (struct prefix){a.length - b.length, a.cost - b.cost, a.back_length - b.back_length,
                           a.back_cost - b.back_cost, a.curves - b.curves};
}

static void lower(struct place *places, int first, int last, struct prefix by)
{
    for (int p = first; p <= last; p++)
        places[p].sums = difference(places[p].sums, by);
}

void mlo_sums_update(struct searcher *searcher, int before, int after)
{
    struct place *places = searcher->sums.places;
    int last = searcher->sums.last;
    struct prefix old = places[after].sums;
    refill(searcher, before, after);
    struct prefix now = places[after].sums;
    /* Taking a penalty off would leave the other sums with few true digits. */
    if (fabs(now.cost - old.cost) + fabs(now.curves - old.curves) > searcher->tables->penalty / 2) {
        mlo_sums_fill(searcher);
        return;
    }
    /* The sums on either side may be the ones to give way. */
    if (after < last - after)
        lower(places, 0, after, difference(now, old));
    else
        lower(places, after + 1, last, difference(old, now));
    searcher->work += MIN(after, last - after);
}

/* The moves within a piece, if the list on the way into it has this scale. */
static ALWAYS_INLINE double inner_cost(const struct place *places, struct piece piece, double scale)
{
    const struct place *first = &places[piece.first];
    const struct place *last = &places[piece.last];
    if (piece.turned)
        return (scale + last[1].scale) * (last->sums.back_length - first->sums.back_length) -
               (last->sums.back_cost - first->sums.back_cost);
    return (scale - first->scale) * (last->sums.length - first->sums.length) +
           (last->sums.cost - first->sums.cost);
}

static void start_loads(struct searcher *searcher, int before)
{
    const double *loads = loads_into(&searcher->sums, searcher->tables, before + 1);
    for (int l = 0; l < searcher->tables->model->load_count; l++)
        searcher->sums.running[l] = loads[l];
}

static double enter(struct searcher *searcher, int j)
{
    double *loads = searcher->sums.running;
    double cost = curves_cost(searcher->tables, j, loads);
    pass_loads(searcher->tables->model, j, loads, loads);
    searcher->work += 5;
    return cost;
}

/* Curves have no running sums, but they cost at least nothing, which ends most walks early. */
static double add_curves(struct searcher *searcher, int before, const struct piece *pieces,
                         int count, double change, double limit)
{
    const struct place *places = searcher->sums.places;
    start_loads(searcher, before);
    for (const struct piece *piece = pieces; piece < pieces + count; piece++)
        for (int i = 0; i <= piece->last - piece->first && change < limit; i++)
            change +=
                enter(searcher, places[piece->turned ? piece->last - i : piece->first + i].visit);
    return change;
}

double mlo_estimate_pieces(struct searcher *searcher, int before, int after,
                           const struct piece *pieces, int count, double limit)
{
    const struct search_tables *tables = searcher->tables;
    const struct place *places = searcher->sums.places;
    double change = places[before].sums.cost - places[after].sums.cost;
    double scale = places[before + 1].scale;
    int exit = places[before].exit;
    for (int i = 0; i < count; i++) {
        const struct place *first = &places[pieces[i].first];
        const struct place *last = &places[pieces[i].last];
        int entry = pieces[i].turned ? last->back_entry : first->entry;
        change += scale * search_move(tables, exit, entry) + inner_cost(places, pieces[i], scale);
        scale -= first->scale - last[1].scale;
        exit = pieces[i].turned ? first->back_exit : last->exit;
    }
    change += scale_into(&places[after]) * chain_move(&searcher->chain, exit, places[after].entry);
    searcher->work += 10 + 8 * (int64_t)count;
    if (!tables->model->has_load_curves)
        return change;
    change -= places[after - 1].sums.curves - places[before].sums.curves;
    return add_curves(searcher, before, pieces, count, change, limit);
}

/* There must be one. */
static int next_touched(const uint64_t *touched, int place)
{
    int w = place / 64;
    uint64_t word = touched[w] & (~(uint64_t)0 << (place % 64));
    while (!word)
        word = touched[++w];
    return 64 * w + lowest_bit(word);
}

/* The scaled moves from `before` to `after`, leaping over the runs that the trial has not touched.
 */
static double scaled_moves(struct searcher *searcher, int before, int after)
{
    const struct running_sums *sums = &searcher->sums;
    const struct visit *visits = searcher->chain.visits;
    const struct place *places = sums->places;
    double scale = places[before + 1].scale;
    double cost = 0;
    int from = places[before].visit;
    for (int j = visits[from].next; j != places[after].visit; j = visits[from].next) {
        struct piece piece = {sums->place_of[j], sums->place_of[j], false};
        if (!visits[j].saved)
            piece.last = next_touched(sums->touched, piece.first) - 1;
        cost += scale * visits[from].move_cost + inner_cost(places, piece, scale);
        scale -= places[piece.first].scale - places[piece.last + 1].scale;
        from = places[piece.last].visit;
    }
    return cost + scale_into(&places[after]) * visits[from].move_cost;
}

double mlo_estimate_trial(struct searcher *searcher, int before, int after, double limit)
{
    struct running_sums *sums = &searcher->sums;
    const struct trial *trial = &searcher->trial;
    const struct visit *visits = searcher->chain.visits;
    const struct place *places = sums->places;
    double change = places[before].sums.cost - places[after].sums.cost;
    for (int i = 1; i <= trial->journal_count; i++) {
        int j = trial->journal[i].index;
        change += visits[j].job_cost - trial->journal[i].visit.job_cost;
        bits_add(sums->touched, sums->place_of[j]);
    }
    change += scaled_moves(searcher, before, after);
    for (int i = 1; i <= trial->journal_count; i++)
        sums->touched[sums->place_of[trial->journal[i].index] / 64] = 0;
    searcher->work += 10 + 10 * (int64_t)trial->journal_count;
    if (!searcher->tables->model->has_load_curves)
        return change;
    change -= places[after - 1].sums.curves - places[before].sums.curves;
    start_loads(searcher, before);
    for (int j = visits[places[before].visit].next; j != places[after].visit && change < limit;
         j = visits[j].next)
        change += enter(searcher, j);
    return change;
}

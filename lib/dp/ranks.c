#include "dp/ranks.h"

#include <math.h>
#include <string.h>

/* Pieces this small are still in the cache when they are unpacked. */
enum { PIECE_BYTES = 256 << 10, ROUND_BYTES = 64 << 20, MOST_VALUES = 1 << 20 };

static bool transport_failed(struct ranks *ranks, struct run *run, int status)
{
    if (status == 0)
        return false;
    struct failure failure;
    mlo_say(&failure, "an exchange between ranks failed with code %d", status);
    mlo_run_fail(run, MEGALO_ERROR_SYSTEM, &failure);
    ranks->parted = true;
    return true;
}

static bool take_maximum(struct ranks *ranks, struct run *run, int64_t *values, size_t count)
{
    for (size_t done = 0; done < count; done += MOST_VALUES) {
        int32_t part = (int32_t)MIN(count - done, MOST_VALUES);
        if (transport_failed(ranks, run, ranks->maximum(ranks->user, values + done, part)))
            return false;
    }
    return true;
}

bool mlo_ranks_vote(struct ranks *ranks, struct run *run)
{
    if (ranks->count == 1 || ranks->parted)
        return !run_stopped(run);
    /* An error outweighs a stop, and then the lowest rank speaks for all. */
    int64_t reason = shared_get(&run->error) << 8 | shared_get(&run->stop);
    int64_t own = reason ? reason * MOST_RANKS + (MOST_RANKS - 1 - ranks->self) : 0, verdict = own;
    if (!take_maximum(ranks, run, &verdict, 1))
        return false;
    if (verdict == 0)
        return true;

    ranks->parted = true;
    mlo_run_explain_stop(run);
    int64_t text[sizeof run->failure.text];
    for (size_t i = 0; i < COUNT_OF(text); i++)
        text[i] = verdict == own ? (unsigned char)run->failure.text[i] : 0;
    if (!take_maximum(ranks, run, text, COUNT_OF(text)))
        return false;
    for (size_t i = 0; i < COUNT_OF(text); i++)
        run->failure.text[i] = (char)text[i];
    shared_set(&run->stop, verdict / MOST_RANKS & 0xFF);
    shared_set(&run->error, verdict / MOST_RANKS >> 8);
    return false;
}

bool mlo_ranks_maximum(struct ranks *ranks, struct run *run, int64_t *values, size_t count)
{
    return mlo_ranks_vote(ranks, run) &&
           (ranks->count == 1 || take_maximum(ranks, run, values, count));
}

bool mlo_ranks_greatest(struct ranks *ranks, struct run *run, double *number)
{
    double size = fabs(*number); /* Its bits then rise with it. */
    int64_t bits;
    memcpy(&bits, &size, sizeof bits);
    bool agreed = mlo_ranks_maximum(ranks, run, &bits, 1);
    memcpy(number, &bits, sizeof bits);
    return agreed;
}

/* Bytes of this rank's buffer. */
struct byte_range {
    size_t at, bytes;
};

/* One direction of a reshare. */
struct traffic {
    struct byte_range *pieces; /* For each peer, one for each queue. */
    int32_t *sizes;            /* Of the current round, by peer. */
    char *staged;
};

static size_t piece_limit(const struct ranks *ranks)
{
    return MIN((size_t)PIECE_BYTES, ROUND_BYTES / (size_t)ranks->count);
}

double mlo_ranks_bytes(const struct ranks *ranks)
{
    return ranks->count > 1 ? 2.0 * (double)piece_limit(ranks) * ranks->count : 0;
}

/* Finds where this rank's range under `own` overlaps each peer's range under `other`. */
static void cut(const struct ranks *ranks, const struct reshare *reshare, const int64_t *own,
                const int64_t *other, struct byte_range *pieces)
{
    size_t base = 0, queues = (size_t)reshare->queue_count;
    for (size_t q = 0; q < queues; q++) {
        int64_t begin = 0, peer_begin = 0;
        for (int r = 0; r < ranks->self; r++)
            begin += own[(size_t)r * reshare->stride + q];
        int64_t end = begin + own[(size_t)ranks->self * reshare->stride + q];
        for (size_t r = 0; r < (size_t)ranks->count; r++) {
            int64_t peer_end = peer_begin + other[r * reshare->stride + q];
            int64_t low = MAX(begin, peer_begin), high = MIN(end, peer_end);
            if (low < high)
                pieces[r * queues + q] =
                    (struct byte_range){base + (size_t)(low - begin) * reshare->item_bytes[q],
                                        (size_t)(high - low) * reshare->item_bytes[q]};
            peer_begin = peer_end;
        }
        base += (size_t)(end - begin) * reshare->item_bytes[q];
    }
}

/* Sets the sizes of the next round, and returns the most bytes that are left for any one peer. */
static size_t size_round(const struct ranks *ranks, size_t queues, struct traffic *traffic)
{
    size_t most = 0;
    for (int r = 0; r < ranks->count; r++) {
        size_t left = 0;
        for (size_t q = 0; r != ranks->self && q < queues; q++)
            left += traffic->pieces[(size_t)r * queues + q].bytes;
        traffic->sizes[r] = (int32_t)MIN(left, piece_limit(ranks));
        most = MAX(most, left);
    }
    return most;
}

/* Copies a round from `from` to the stage, or else from the stage to `to`, and uses up its pieces.
 */
static void stage(const struct ranks *ranks, size_t queues, struct traffic *traffic,
                  const char *from, char *to)
{
    char *staged = traffic->staged;
    for (size_t r = 0; r < (size_t)ranks->count; r++) {
        struct byte_range *piece = traffic->pieces + r * queues;
        for (size_t left = (size_t)traffic->sizes[r]; left > 0; piece++) {
            size_t bytes = MIN(left, piece->bytes);
            if (from)
                memcpy(staged, from + piece->at, bytes);
            else
                memcpy(to + piece->at, staged, bytes);
            *piece = (struct byte_range){piece->at + bytes, piece->bytes - bytes};
            staged += bytes;
            left -= bytes;
        }
    }
}

static void move_items(struct ranks *ranks, struct run *run, const struct reshare *reshare,
                       struct traffic *out, struct traffic *in)
{
    size_t queues = (size_t)reshare->queue_count, limit = piece_limit(ranks);
    cut(ranks, reshare, reshare->held, reshare->wanted, out->pieces);
    cut(ranks, reshare, reshare->wanted, reshare->held, in->pieces);
    int64_t rounds = (int64_t)((size_round(ranks, queues, out) + limit - 1) / limit);
    if (!mlo_ranks_maximum(ranks, run, &rounds, 1))
        return;
    for (; rounds > 0; rounds--) {
        (void)size_round(ranks, queues, out);
        (void)size_round(ranks, queues, in);
        stage(ranks, queues, out, reshare->from, NULL);
        if (transport_failed(
                ranks, run,
                ranks->exchange(ranks->user, out->staged, out->sizes, in->staged, in->sizes)))
            return;
        stage(ranks, queues, in, NULL, reshare->to);
    }
    for (size_t q = (size_t)ranks->self * queues, past = q + queues; q < past; q++)
        memcpy(reshare->to + in->pieces[q].at, reshare->from + out->pieces[q].at,
               in->pieces[q].bytes);
}

megalo_error mlo_ranks_reshare(struct ranks *ranks, struct run *run, const struct reshare *reshare)
{
    struct arena arena = arena_on(run->memory);
    struct traffic traffic[2];
    for (int f = 0; f < 2; f++) {
        traffic[f].pieces = mlo_take(&arena, (size_t)ranks->count * (size_t)reshare->queue_count,
                                     sizeof(struct byte_range));
        traffic[f].sizes = mlo_take(&arena, (size_t)ranks->count, sizeof(int32_t));
        traffic[f].staged = mlo_take_raw(&arena, (size_t)ranks->count, piece_limit(ranks));
    }
    bool failed = arena.failed;
    if (!failed)
        move_items(ranks, run, reshare, &traffic[0], &traffic[1]);
    mlo_arena_release(&arena);
    return failed ? MEGALO_ERROR_MEMORY : MEGALO_OK;
}

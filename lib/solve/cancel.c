#include "solve/options.h"

megalo_cancel *megalo_cancel_new(const megalo_allocator *allocator)
{
    return mlo_handle_new(allocator, sizeof(megalo_cancel));
}

void megalo_cancel_free(megalo_cancel *cancel)
{
    mlo_handle_free(cancel);
}

void megalo_cancel_request(megalo_cancel *cancel)
{
    if (cancel)
        shared_set(&cancel->raised, 1);
}

void megalo_cancel_reset(megalo_cancel *cancel)
{
    if (cancel)
        shared_set(&cancel->raised, 0);
}

bool megalo_cancel_requested(const megalo_cancel *cancel)
{
    return cancel && shared_get(&cancel->raised);
}

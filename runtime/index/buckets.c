#include "runtime/index/buckets.h"

#include "runtime/value/compare.h"

static Value *place_of(Value buckets, Value rank)
{
    return setl_is_object(buckets) ? setl_map_place(buckets, rank) : NULL;
}

void setl_buckets_add(Value *buckets, Value rank, Value id)
{
    Value *place = place_of(*buckets, rank);
    setl_retain(id);
    if (!place)
        *buckets = setl_map_put(*buckets, rank,
                                setl_kind(id) == KIND_SET ? setl_set_with(SETL_EMPTY_SET, id) : id);
    else if (setl_kind(*place) == KIND_SET)
        *place = setl_set_with(*place, id);
    else if (setl_same(*place, id))
        setl_release(id);
    else
        *place = setl_set_with(setl_set_with(SETL_EMPTY_SET, *place), id);
}

void setl_buckets_remove(Value *buckets, Value rank, Value id)
{
    Value *place = place_of(*buckets, rank);
    if (!place)
        return;
    bool is_set = setl_kind(*place) == KIND_SET;
    if (is_set)
        *place = setl_set_less(*place, id);
    if (is_set ? *place == SETL_EMPTY_SET : setl_same(*place, id))
        *buckets = setl_map_put(*buckets, rank, SETL_OM);
}

/* A table from ranks to sets of members: a SETL map, in which a lone member that is no set stands
 * for itself. Members are borrowed. */
#ifndef SETL_INDEX_BUCKETS_H
#define SETL_INDEX_BUCKETS_H

#include "runtime/set/set.h"

void setl_buckets_add(Value *buckets, Value rank, Value id);
void setl_buckets_remove(Value *buckets, Value rank, Value id);

/* A bucket is what setl_map_get gives for a rank. */
static inline size_t bucket_size(Value bucket)
{
    return setl_kind(bucket) == KIND_SET ? setl_set_count(bucket) : bucket != SETL_OM;
}

/* In canonical order, borrowed. */
static inline Value bucket_member(Value bucket, size_t index)
{
    return setl_kind(bucket) == KIND_SET ? setl_set_member(bucket, index) : bucket;
}

#endif

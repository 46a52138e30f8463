/* What the compiler expects a set to be used for. This only chooses the form that it starts in. */
#ifndef SETL_SET_USES_H
#define SETL_SET_USES_H

enum {
    USED_AS_SET = 0,
    USED_FOR_VALUES = 1,
    USED_FOR_IMAGES = 2,
    USED_AS_MAP = USED_FOR_VALUES | USED_FOR_IMAGES,
    USED_IN_ORDER = 4, /* it is walked in order, and not searched */
    USED_AS_BITS = 8,  /* it or its images have integers, and are combined, searched or added to */
    USED_FOR_SEARCH = 16,
    /* Of an addition: nothing looks at the set until it is settled, so it may be a pile. */
    IS_GATHERED = 32,
    /* With USED_FOR_VALUES: nothing applies it, so it is a map only if it has many pairs. */
    IS_MAP_IF_LARGE = 64,
    /* With IS_GATHERED: each addition is of a key and a set of values for it. */
    HAS_WHOLE_IMAGES = 128,
    /* Of an addition: the set is one of many in a container, and is not combined with others. */
    IS_ONE_OF_MANY = 256,
};

#endif

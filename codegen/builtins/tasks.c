/* The descriptors of the steps of split loops. */
#include "codegen/builtins/subject.h"
#include "runtime/parallel/rounds.h"

static const Type *as_expected(const Given *x)
{
    return x->inst->expected;
}

static const Type *count_of_rounds(const Given *x)
{
    (void)x;
    return type_of_range((Range){0, MOST_ROUNDS});
}

const Descriptors task_descriptors = {
    DESCRIBE(OFFER_COUNT, .type = count_of_rounds),
    DESCRIBE(OFFER_WALK, .type = count_of_rounds),
    DESCRIBE(OFFER_SUBSETS, .type = count_of_rounds),
    DESCRIBE(SUBSET_AHEAD, .type = as_expected),
    DESCRIBE(ADD_COUNTS, .type = as_expected, .traits = UPDATES_FIRST),
    DESCRIBE(NEXT_OFFER, .type = as_expected),
    DESCRIBE(SPLIT_BEGIN, .type = as_expected),
    DESCRIBE(SPLIT_READ, .type = as_expected),
    DESCRIBE(SPLIT_END, .type = count_of_rounds),
    DESCRIBE(WALK_REST, .type = as_expected),
    DESCRIBE(WALK_SKIP, .type = as_expected),
    DESCRIBE(CURSOR, .type = as_expected),
    DESCRIBE(TASK_RECALL, .type = as_expected),
    DESCRIBE(KNOWN, .type = as_expected, .paths = {{PATH_ITERABLE_AS_IT_IS}}),
};

/* `span`, `break` and their kin, which cut a piece from one end of a string. */
#include "codegen/builtins/subject.h"

static const Type *strings_up_to(int64_t length)
{
    return length <= SHORT_STRING_MAX ? type_of_short_strings((2U << (length < 0 ? 0 : length)) - 1)
                                      : NULL;
}

static const Type *character_or_none(const Given *x)
{
    (void)x;
    return strings_up_to(1);
}

static const Type *expected_or_none(const Given *x)
{
    return type_join(type_only(x->b, TY_STRING), strings_up_to(0));
}

static const Type *piece_of_count(const Given *x)
{
    return type_is(x->b, TY_SMALL) ? strings_up_to(x->b->range.high) : NULL;
}

const Descriptors scan_descriptors = {
    DESCRIBE(SPAN, .paths = {{PATH_RUN_CUT}}),
    DESCRIBE(BREAK, .paths = {{PATH_RUN_CUT}}),
    DESCRIBE(ANY, .type = character_or_none, .paths = {{PATH_RUN_CUT}}),
    DESCRIBE(NOTANY, .type = character_or_none, .paths = {{PATH_RUN_CUT}}),
    DESCRIBE(MATCH, .type = expected_or_none, .paths = {{PATH_MATCH_CUT}}),
    DESCRIBE(LEN, .type = piece_of_count, .paths = {{PATH_COUNT_CUT}}),
    DESCRIBE(RANY, .type = character_or_none),
    DESCRIBE(RNOTANY, .type = character_or_none),
    DESCRIBE(RMATCH, .type = expected_or_none),
    DESCRIBE(RLEN, .type = piece_of_count),
};

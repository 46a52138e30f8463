#include "codegen/builtins/algebra.h"

Algebra algebra_of(const Inst *inst)
{
    static const Algebra rows[BI_COUNT] = {
        [BI_ADD] = {UNION, GIVES_SET},
        [BI_ACCUMULATE] = {UNION, GIVES_SET},
        [BI_MULTIPLY] = {INTERSECTION, GIVES_SET},
        [BI_SUBTRACT] = {DIFFERENCE, GIVES_SET},
        [BI_MOD] = {SYMMETRIC_DIFFERENCE, GIVES_SET},
        [BI_COMMON_COUNT] = {INTERSECTION, GIVES_COUNT},
        [BI_DIFFERENCE_COUNT] = {DIFFERENCE, GIVES_COUNT},
        [BI_UNION_COUNT] = {UNION, GIVES_COUNT},
        [BI_DISJOINT] = {INTERSECTION, GIVES_EMPTINESS},
        [BI_SUBSET] = {DIFFERENCE, GIVES_EMPTINESS},
        [BI_NO_DIFFERENCE] = {DIFFERENCE, GIVES_EMPTINESS},
        [BI_INCS] = {KEEP_RIGHT_ONLY, GIVES_EMPTINESS},
        [BI_EQUAL] = {SYMMETRIC_DIFFERENCE, GIVES_EMPTINESS},
        [BI_NOT_EQUAL] = {SYMMETRIC_DIFFERENCE, GIVES_EMPTINESS}, /* and negates that */
    };
    return rows[inst->builtin];
}

/* The tests that can be made on many elements at once; runtime/set/sift.h has their built-ins. */
#ifndef SETL_SIFT_TESTS_H
#define SETL_SIFT_TESTS_H

#include "codegen/analysis/filters.h"
#include "codegen/builtins/descriptor.h"

enum { ANY_RELATION = IF_EQUAL | IF_UNEQUAL };

/* A test in the terms of a built-in. */
typedef struct {
    BuiltinId builtin;
    Inst *other, *number; /* the number is the bound or the offset */
    unsigned how;
    const Inst *parts[2]; /* that lead from the element to the condition */
} Sift;

bool is_likely_mask(const Type *type, bool may_be_letters);

/* How the operands of a comparison stand where it holds; 0 for anything else. */
unsigned relation_of(const Inst *test);

/* The element is an integer in the first, and a set in the second. */
bool match_test_of_member(const RoundFilter *filter, const Inst *element, Sift *sift);
bool match_test_of_set(const RoundFilter *filter, const Inst *element, Sift *sift);

#endif

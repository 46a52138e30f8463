/* What the paths on strings share. */
#ifndef SETL_PATHS_STRINGS_H
#define SETL_PATHS_STRINGS_H

#include "codegen/llvm/paths/path.h"
#include "runtime/value/string.h"

enum { TOP_BYTE = 56, LENGTH_SHIFT = 5, AS_TEXT = AS_STRING | AS_SHORT_STRING };

static inline bool is_surely_string(const Path *p, size_t index)
{
    return surely_has(p, index, AS_TEXT | AS_OM) && may_have(p, index, AS_TEXT);
}

/* The offset for an index from 1. */
static inline LLVMValueRef guard_offset(Path *p, size_t index)
{
    return binary_by(p->lw, LLVMSub, binary_by(p->lw, LLVMAShr, guard_small(p, index), 1), 1);
}

static inline LLVMValueRef bytes_of(Lowering *lw, LLVMValueRef string)
{
    return load(lw, lw->ptr, field(lw, object_of(lw, string), offsetof(StringHead, bytes)),
                SORT_POINTER);
}

typedef struct {
    LLVMValueRef start, length;
} Stretch;

/* The string of a part that fits a word: of a word with the first byte on top, or of an Object. */
LLVMValueRef short_part(Lowering *lw, LLVMValueRef text, Stretch part);
LLVMValueRef short_part_of_object(Lowering *lw, LLVMValueRef string, Stretch part);

/* Makes the first operand, an Object that dies, its own part, which is too long for a word. It
 * misses if there is another holder. */
void narrow_string(Path *p, Stretch part);

/* Stores a short string as a whole word, whose surplus needs room too. */
void store_text(Lowering *lw, LLVMValueRef string, LLVMValueRef to);

/* Of an operand that is known to be a string. */
LLVMValueRef size_of_string(Path *p, size_t index);

/* Of two short strings that fit a word together. */
LLVMValueRef joined_words(Lowering *lw, LLVMValueRef front, LLVMValueRef back);

#endif

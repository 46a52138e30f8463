/* The code for each operation on the words of loose sets. It all goes before `next`. */
#ifndef SETL_LOOSE_WORDS_H
#define SETL_LOOSE_WORDS_H

#include "codegen/opt/loose_sets.h"

typedef struct {
    SetFrame frame;
    Inst *items[FRAME_WORDS];
} Words;

Inst *put_builtin_before(Inst *next, BuiltinId builtin, const Type *type, size_t count,
                         Inst *const *operands);

Words put_words_of_set(Inst *next, SetFrame frame, Inst *set);
Inst *put_set_of_words(Inst *next, Words words, const Type *type);

Words put_combined(Inst *next, Keep keep, Words a, Words b);
Words put_single(Inst *next, SetFrame frame, Use member);
Words put_span(Inst *next, SetFrame frame, Inst *first, Inst *last);
Words put_without_first(Inst *next, Words words);

/* A step that takes all the words, and nothing else. */
Inst *put_on_words(Inst *next, BitStep step, const Type *type, Words words);

/* Each does what `next` does: a literal; `in` or `notin`; and taking the first or last member. */
Words put_listed(Inst *next, SetFrame frame);
Inst *put_membership(Inst *next, Words words);
Inst *put_end(Inst *next, Words words);

#endif

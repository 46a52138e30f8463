/* Searching the table of a map or a hashed set, as runtime/set/table.h does. */
#ifndef SETL_TABLES_H
#define SETL_TABLES_H

#include "codegen/llvm/lower/set_offsets.h"
#include "codegen/llvm/paths/keys.h"
#include "runtime/set/map_view.h"

/* May a map with such keys store their codes? Sets may have those, as tuples do. */
static inline bool may_have_layout(const Type *keys)
{
    return type_may_be(keys, TY_TUPLE | TY_SET);
}

/* A field of a set Object. Those of 32 bits are widened. */
LLVMValueRef set_pointer(Lowering *lw, LLVMValueRef set, size_t offset);
LLVMValueRef set_word(Lowering *lw, LLVMValueRef set, size_t offset);
LLVMValueRef set_size(Lowering *lw, LLVMValueRef set, size_t offset);
LLVMValueRef set_byte(Lowering *lw, LLVMValueRef set, size_t offset); /* which is not */

LLVMValueRef word_at(Lowering *lw, LLVMValueRef words, LLVMValueRef index);

/* The address of the word that has the bit for this slot of a direct table. */
LLVMValueRef word_of_bits(Lowering *lw, LLVMValueRef map, LLVMValueRef slot);

/* One of the fields of 32 bits that generated code changes. */
LLVMValueRef set_count(Lowering *lw, LLVMValueRef set, size_t offset);
void store_set_count(Lowering *lw, LLVMValueRef set, size_t offset, LLVMValueRef count);

LLVMValueRef set_has_form(Lowering *lw, LLVMValueRef set, unsigned form);
LLVMValueRef has_one_holder(Lowering *lw, LLVMValueRef set);

/* `forms` has VIEWS_VALUES for a plain map, and VIEWS_IMAGES for a multimap. */
LLVMValueRef has_form_of_map(Lowering *lw, LLVMValueRef set, unsigned forms);

/* Nothing but the set itself holds what it lists, so it need forget nothing but its hash. */
void guard_updatable(Path *p, LLVMValueRef set, size_t retired);

/* Into the cache. Any address will do. */
void fetch_line(Lowering *lw, LLVMValueRef address);

/* What a search of a map found. */
typedef struct {
    LLVMValueRef stored; /* the word for the key, which may be NO_CODE */
    LLVMValueRef value;  /* om if the key is absent */
    LLVMValueRef place;  /* of an absent key: its slot in a direct table, or else null */
    bool is_coded;       /* such a slot is that of a code */
} Entry;

typedef enum {
    MAY_BE_PRESENT,
    IS_ABSENT, /* unless the table is direct: no other is searched */
} Presence;

/* `keys` is the type of the map's keys. It misses if the key is not as planned. */
Entry find_entry(Path *p, LLVMValueRef map, const Type *keys, Key *key, Presence presence);

typedef struct {
    unsigned forms; /* as for has_form_of_map */
    bool will_update;
    Presence presence;
} Purpose;

/* Likewise in the path's first operand, through its view if it has one. It misses unless that is a
 * map which suits the purpose. */
Entry search_operand(Path *p, Key *key, Purpose purpose);

/* Searching a hashed table inline saves a call, but takes LLVM longer than all the rest of an
 * access. So it is kept for loops, the innermost for the commoner keys, and is not for integers,
 * which are mostly dense, unless the loop is a tally. */
bool is_worth_probing(const Path *p, const Key *key);

/* Whether a hashed set has a word. It goes to `unsure` if the first place that it looks at does not
 * settle that. */
LLVMValueRef hashed_set_has(Lowering *lw, LLVMValueRef set, LLVMValueRef word,
                            LLVMBasicBlockRef unsure);

#endif

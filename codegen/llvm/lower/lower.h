/* Lowering the IR to LLVM: the state, and the pieces that the files of this folder share. */
#ifndef SETL_LOWER_H
#define SETL_LOWER_H

#include "codegen/builtins/effects.h"
#include "codegen/ir/cfg.h"
#include "codegen/llvm/lower/debug_info.h"
#include "frontend/support/table.h"

/* How a value is held in a register, which follows from its type. */
typedef enum {
    REPR_WORD,    /* a Value, or a cursor */
    REPR_INTEGER, /* a small integer n as 2n, which overflows just when n outgrows the word */
    REPR_PLAIN,   /* n itself, only in a phi or through a call; see carried_repr */
    REPR_REAL,
    REPR_NUMBER, /* a real, or else a 32-bit integer or om in disguise; see numbers.h */
    REPR_BOOLEAN,
    REPR_PLACE,
} Repr;

/* What a memory access touches. Accesses of different sorts never overlap, but that SORT_ITEM
 * covers the two that follow it. */
typedef enum {
    SORT_ITEM,
    SORT_SCALAR_ITEM,    /* of a tuple that holds only numbers and the like */
    SORT_CONTAINER_ITEM, /* of one that holds only containers */
    SORT_RAW_ITEM,
    SORT_HOLDERS,
    SORT_KIND,
    SORT_LENGTH,
    SORT_CAPACITY,
    SORT_POINTER,
    SORT_BYTE,
    SORT_ROOT,
    SORT_FREE_LIST,
    SORT_MAP_VIEW,
    SORT_COUNT,
    SORT_UNKNOWN,
} Sort;

typedef struct MapViews MapViews;
typedef struct Nests Nests;
typedef struct OpenViews OpenViews;
typedef struct Reviews Reviews;

typedef struct Lowering {
    const IrModule *module;
    const Unit *unit;
    Arena *arena;
    LLVMContextRef context;
    LLVMModuleRef llvm;
    LLVMBuilderRef builder;
    DebugInfo *debug;
    LLVMTypeRef i1, i8, i32, i64, f64, ptr, none;
    LLVMValueRef sorts[SORT_COUNT], likely, unhoisted_loop;
    bool has_fast_paths;
    bool sinks_invariants;   /* in some function of the unit */
    LLVMValueRef *functions; /* by id; NULL if the unit does not define it */
    LLVMValueRef *entries;   /* by id, made on demand */
    LLVMValueRef *routines;  /* by the routine's index, made on demand */
    LLVMValueRef roots, descriptor;
    Table listed_maps; /* by the constant's index; see paths/constant_tables.h */

    /* The function being lowered. */
    const Function *function;
    LLVMValueRef code;
    LLVMBasicBlockRef *starts; /* by id; NULL for a block that is left out */
    LLVMValueRef *values;      /* by id */
    LLVMValueRef *homes;       /* by id, in the code for a hot loop */
    LLVMValueRef *locals;      /* by variable, for the debugger */
    LLVMValueRef scratch;      /* for arrays of arguments and results */
    LLVMValueRef probe;        /* room for the tuple of a PROBE, if there is one */
    Nests *nests;
    Reviews *reviews;
    MapViews *map_views;      /* NULL if it has none */
    OpenViews *views;         /* of the typed loop that is being lowered, if it has any */
    LLVMValueRef end_of_list; /* a local, where such a loop walks one; see walk_views.h */
    const Block *hot_header;  /* where the code starts, if it is just for one nest of loops */
    bool is_cold;             /* the current instruction needs no fast path */
} Lowering;

/* Where a speculative instruction goes if its assumption fails. */
static inline LLVMBasicBlockRef way_out_of(const Lowering *lw, const Inst *inst)
{
    return lw->starts[inst->block->predecessors.items[0]->successors[1]->id];
}

/* emit.c: LLVM instructions, briefly. */
LLVMValueRef constant(Lowering *lw, uint64_t word);
LLVMValueRef binary(Lowering *lw, LLVMOpcode op, LLVMValueRef a, LLVMValueRef b);
LLVMValueRef binary_by(Lowering *lw, LLVMOpcode op, LLVMValueRef a, uint64_t b);
LLVMValueRef compare(Lowering *lw, LLVMIntPredicate how, LLVMValueRef a, LLVMValueRef b);
LLVMValueRef compare_to(Lowering *lw, LLVMIntPredicate how, LLVMValueRef a, uint64_t b);
LLVMValueRef compare_reals(Lowering *lw, LLVMRealPredicate how, LLVMValueRef a, LLVMValueRef b);
LLVMValueRef is_within(Lowering *lw, LLVMValueRef n, Range range);
LLVMValueRef has_tag(Lowering *lw, LLVMValueRef word, uint64_t mask, uint64_t tag);
LLVMValueRef is_bit_set(Lowering *lw, LLVMValueRef mask, LLVMValueRef position);
LLVMValueRef choose(Lowering *lw, LLVMValueRef condition, LLVMValueRef then,
                    LLVMValueRef otherwise);
/* Has nothing hoisted out of the loop that this jump goes round. */
void keep_invariants_within(Lowering *lw, LLVMValueRef back_edge);
/* Keeps a choice from being made a branch. */
void mark_unpredictable(Lowering *lw, LLVMValueRef choice);
/* Has what was hoisted out of a loop put back, if it is needed less often than the loop starts. */
void let_invariants_sink(Lowering *lw);
LLVMValueRef negation(Lowering *lw, LLVMValueRef truth);
LLVMValueRef in_all_lanes(Lowering *lw, LLVMValueRef scalar, unsigned lanes);
LLVMValueRef widened(Lowering *lw, LLVMValueRef narrow);
LLVMValueRef lowest_bit(Lowering *lw, LLVMValueRef bits); /* its position; there must be one */
/* The upper word of the product of two without signs. */
LLVMValueRef upper_product(Lowering *lw, LLVMValueRef a, LLVMValueRef b);
LLVMValueRef doubled(Lowering *lw, LLVMValueRef n);    /* where that cannot overflow */
LLVMValueRef halved(Lowering *lw, LLVMValueRef twice); /* which is even */
bool halves_freely(LLVMValueRef twice);                /* it was made by doubling */
LLVMValueRef address(Lowering *lw, LLVMValueRef pointer, LLVMValueRef offset);
LLVMValueRef field(Lowering *lw, LLVMValueRef pointer, size_t offset);
LLVMValueRef load(Lowering *lw, LLVMTypeRef type, LLVMValueRef pointer, Sort sort);
void store(Lowering *lw, LLVMValueRef value, LLVMValueRef pointer, Sort sort);
LLVMValueRef add_local(Lowering *lw, LLVMTypeRef type);
void describe_memory(Lowering *lw);
void mark_sort(Lowering *lw, LLVMValueRef access, Sort sort);

typedef struct {
    LLVMIntPredicate on_integers;
    LLVMRealPredicate on_reals;
} Predicates;

Predicates predicates_of(BuiltinId comparison);

LLVMBasicBlockRef add_block(Lowering *lw, const char *name);
void go_on_in(Lowering *lw, LLVMBasicBlockRef block);

/* Goes on in a new block if `condition` holds, else in `otherwise`. */
void go_on_if(Lowering *lw, LLVMValueRef condition, LLVMBasicBlockRef otherwise, bool is_likely);

enum { JOINED_MAX = 2 * MAX_PATHS };

/* Brings together the values that several blocks end with. */
typedef struct {
    LLVMValueRef values[JOINED_MAX];
    LLVMBasicBlockRef blocks[JOINED_MAX];
    unsigned count;
} Join;

/* The current block ends with `value`, which may be NULL in all of them. */
void join_add(Lowering *lw, Join *join, LLVMValueRef value);
LLVMValueRef join_finish(Lowering *lw, Join *join);
LLVMValueRef join_as(Lowering *lw, Join *join, Repr repr); /* likewise, for values in `repr` */
/* Just after that, brings together a further value from each block. */
LLVMValueRef join_beside(Lowering *lw, Join *join, LLVMValueRef *values);

#define VALUES(...) COUNT_OF(((LLVMValueRef[]){__VA_ARGS__})), ((LLVMValueRef[]){__VA_ARGS__})
LLVMValueRef call_code(Lowering *lw, LLVMValueRef code, LLVMTypeRef result, size_t count,
                       LLVMValueRef *arguments);

/* One that is overloaded on the type of its first argument, if at all. */
LLVMValueRef call_intrinsic(Lowering *lw, const char *name, size_t count, LLVMValueRef *arguments);
LLVMValueRef external_data(Lowering *lw, const char *symbol);
void add_attribute(Lowering *lw, LLVMValueRef function, const char *name, const char *value);
LLVMValueRef declare_code(Lowering *lw, const char *symbol, LLVMTypeRef type, bool is_private);
void begin_code(Lowering *lw, LLVMValueRef code, const Function *function, const char *name);

/* runtime_calls.c: each aborts unless the arguments are of the number and types in the row. */
LLVMValueRef call_runtime(Lowering *lw, SupportId id, size_t count, LLVMValueRef *arguments);
LLVMValueRef call_function_of(Lowering *lw, BuiltinId id, size_t count, LLVMValueRef *arguments);
LLVMValueRef runtime_data(Lowering *lw, SupportId id);

/* values.c: representations, and the counting of holders. */
Repr repr_of(const Type *type);
Repr working_repr(const Inst *value); /* in which its instruction makes it, and others take it */
Repr carried_repr(const Type *type);  /* round a loop, or through a call */
Repr own_repr(const Inst *value);     /* in lw->values, and in its home */
LLVMTypeRef type_of_repr(Lowering *lw, Repr repr);
LLVMValueRef convert(Lowering *lw, LLVMValueRef value, Repr from, Repr to);
LLVMValueRef value_as(Lowering *lw, const Inst *value, Repr repr);
void define_value(Lowering *lw, const Inst *inst, LLVMValueRef value, Repr repr);
LLVMValueRef decode_real(Lowering *lw, LLVMValueRef word);
LLVMValueRef object_of(Lowering *lw, LLVMValueRef word);
void retain(Lowering *lw, LLVMValueRef word, uint32_t encodings);
void retain_if(Lowering *lw, LLVMValueRef condition, LLVMValueRef word, uint32_t encodings);
void release(Lowering *lw, LLVMValueRef word, uint32_t encodings);

/* Likewise, but a dying tuple's items are not looked at if the type shows that none is counted. */
void release_typed(Lowering *lw, LLVMValueRef word, uint32_t encodings, const Type *type);

/* An operand as a word, retained if the instruction consumes it and it does not move. */
LLVMValueRef operand_word(Lowering *lw, const Inst *inst, size_t index);

/* encodings.c: the ways in which a word may encode its value, as bits. */
enum {
    AS_SMALL = 1 << 0,
    AS_REAL = 1 << 1,
    AS_PLAIN_MASK = 1 << 2,
    AS_SIGNED_MASK = 1 << 3,
    AS_LETTERS = 1 << 4,
    AS_SHORT_STRING = 1 << 5,
    AS_PACKED = 1 << 6,
    AS_OM = 1 << 7,
    AS_BOOLEAN = 1 << 8,
    AS_ATOM = 1 << 9,
    AS_BIG = 1 << 10,
    AS_BOXED_REAL = 1 << 11,
    AS_STRING = 1 << 12,
    AS_ARRAY = 1 << 13,
    AS_SET = 1 << 14,
    AS_ROUTINE = 1 << 15,
    AS_BITS = 1 << 16,
    AS_USER = 1 << 17,
    AS_ANY_REAL = AS_REAL | AS_BOXED_REAL,
    AS_MASK = AS_PLAIN_MASK | AS_SIGNED_MASK,
    AS_ANY_MASK = AS_MASK | AS_LETTERS,
    AS_COUNTED = AS_BIG | AS_STRING | AS_ARRAY | AS_SET | AS_ROUTINE | AS_BITS | AS_USER,
    AS_OBJECT = AS_COUNTED | AS_BOXED_REAL,
};

uint32_t encodings_of_kinds(uint32_t kinds);
uint32_t encodings_of(const Type *type);
uint32_t encodings_of_use(const Use *use);

/* Whether `word`, which has one of the `possible` encodings, has one of those `wanted`. */
LLVMValueRef has_encoding(Lowering *lw, LLVMValueRef word, uint32_t possible, uint32_t wanted);

/* data.c */
void define_data(Lowering *lw);
LLVMValueRef root_slot(Lowering *lw, size_t index);
LLVMValueRef global_slot(Lowering *lw, uint32_t global);
LLVMValueRef routine_object(Lowering *lw, uint32_t index);
LLVMValueRef module_descriptor(Lowering *lw);

/* calls.c */
LLVMTypeRef signature_of(Lowering *lw, const Function *function);
Repr repr_in_calls(const Type *type);
LLVMValueRef scratch_slot(Lowering *lw, size_t index);
LLVMValueRef call_function(Lowering *lw, const Function *callee, LLVMValueRef *arguments);
void lower_call(Lowering *lw, const Inst *inst);
void lower_call_through_value(Lowering *lw, const Inst *inst);

/* Calls the built-in's own function with the first `count` operands, and gives the owned result. */
LLVMValueRef call_own_function(Lowering *lw, const Inst *inst, size_t count);

/* entries.c: a function's SetlEntry. */
LLVMValueRef entry_of(Lowering *lw, const Function *function);
void define_entries(Lowering *lw);

/* tiers.c */
LLVMValueRef tier_field(Lowering *lw, const Function *function, size_t offset);
LLVMValueRef code_from_jit(Lowering *lw, const Function *callee);
LLVMValueRef numbered_code_from_jit(Lowering *lw, LLVMValueRef id);
Nests *find_nests(Lowering *lw, const Function *function);
bool leads_nest(const Nests *nests, const Block *block);
bool in_same_nest(const Nests *nests, const Block *a, const Block *b);

/* Can hot code hand back to this block? It may be one that only a typed loop leads to. */
bool leaves_quick_nest(const Lowering *lw, const Block *block);
void make_quick_frame(Lowering *lw);

/* A value that passes between the tiers is kept in memory, not as an LLVM value. */
bool has_home(const Lowering *lw, const Inst *value);
LLVMValueRef home_of(Lowering *lw, const Inst *value);
void put_in_frame(Lowering *lw, const Inst *value);
LLVMValueRef call_about_loop(Lowering *lw, SupportId function, uint32_t loop);
void count_round(Lowering *lw, const Block *header);
void enter_nest(Lowering *lw, const Block *header);
void leave_nest(Lowering *lw, const Block *header, const Block *exit);

/* iteration.c */
void lower_iteration(Lowering *lw, const Inst *inst);

/* As define_value, for what a container still holds. */
void define_element(Lowering *lw, const Inst *inst, LLVMValueRef value, Repr repr);
LLVMValueRef size_of_object(Lowering *lw, LLVMValueRef word, uint32_t encoding);

LLVMValueRef character_in(Lowering *lw, LLVMValueRef bytes, LLVMValueRef offset);
LLVMValueRef character_at(Lowering *lw, LLVMValueRef string, uint32_t encoding,
                          LLVMValueRef offset);
LLVMValueRef first_in_mask(Lowering *lw, LLVMValueRef mask, uint32_t encodings, LLVMValueRef bits);
LLVMValueRef mask_bias(Lowering *lw, LLVMValueRef mask, uint32_t encodings);
Sort sort_of_items(const Type *tuple);

#endif

/* The typed IR: functions of basic blocks in SSA form, whose instructions are SETL's operations.
 *
 * Every instruction means what its runtime function does, on values: an update gives a new
 * container. Types and the marks of ownership only tell lowering what it may skip.
 * A type is known per use as well as per value, since a test narrows its operand where it holds. */
#ifndef SETL_IR_H
#define SETL_IR_H

#include "codegen/ir/options.h"
#include "codegen/ir/types.h"
#include "frontend/core/ast.h"
#include "frontend/core/diagnostics.h"
#include "runtime/abi/module.h"

typedef enum {
#define OP(id, name, traits, consumes) IR_##id,
#include "codegen/ir/ops.def"
#undef OP
} Op;

enum {
    OP_PURE = 1,         /* the same operands give the same result, which holds nothing */
    OP_KEPT = 2,         /* needed even if its result is not */
    OP_ENDS = 4,         /* ends a block */
    OP_NAMES_GLOBAL = 8, /* as a variable, before globals are placed */
    OP_READS_SLOT = 16,  /* of a global */
    OP_WRITES_SLOT = 32,
    OP_IN_PLACE = 64, /* is part of an update of an element where it lies */
};

typedef struct {
    const char *name;
    unsigned traits;
    uint32_t consumes; /* a bit per operand; the last stands for all further ones */
} OpInfo;

extern const OpInfo op_info[];

typedef struct Inst Inst;
typedef struct Block Block;
typedef struct Function Function;
typedef LIST(Inst *) InstList;
typedef LIST(Block *) BlockList;
typedef LIST(Function *) FunctionList;

typedef struct {
    Inst *value;
    const Type *type;
    bool moves; /* this is the value's last use, and its count comes along */
} Use;

/* What a speculative instruction assumes. If that fails it does nothing, and its GUARD fails. */
typedef enum {
    ASSUME_NOTHING,
    ASSUME_SMALL,  /* operands and result are small integers */
    ASSUME_REAL,   /* the arithmetic is on reals */
    ASSUME_NUMBER, /* operands and result are reals or 32-bit integers, as they may come */
    ASSUME_TUPLE,  /* the container is a tuple, has the index or room, and has one holder */
    ASSUME_INLINE, /* no operand is om, and a fast path does the work */
} Assumption;

static inline bool is_on_numbers(Assumption assumption)
{
    return assumption >= ASSUME_SMALL && assumption <= ASSUME_NUMBER;
}

struct Inst {
    Op op : 8;
    Assumption assumes : 8;
    BuiltinId builtin : 16;
    uint32_t id;
    uint32_t site;
    /* Of the parameter, result, variable, global, constant or routine; an empty tuple's Layout. */
    uint32_t index;
    union {
        Value word;
        double real;
        Function *callee;
        const Targets *targets; /* of a CALL_VALUE; NULL if it may reach any routine */
        const Variable *variable;
        const Type *expected; /* by a FITS; or, if not NULL, of the item of a speculative fetch */
    };
    LIST(Use) uses; /* a phi has one for each predecessor, in order */
    const Type *type;
    bool is_borrowed : 1; /* its result has no count of its own: something else keeps it alive */
    bool is_cold : 1;     /* it will hardly ever run, so it needs no fast path */
    bool is_in_range : 1; /* its index needs no check */
    uint8_t proposed;     /* if not 0, the Layout proposed for the numbers of its tuple or key */
    bool spreads : 1;     /* its last operand is a tuple of further arguments */
    bool has_flat_entries : 1; /* it makes or reads a walker of a map's keys and values in turn */
    bool repeats_keys : 1;     /* an ENTRY or ITEM that is a pair of a map, perhaps a multimap */
    bool is_cache : 1;         /* a read or phi of a variable that only saves work */
    bool logs : 1;             /* a PUSH on a task's log */
    bool keeps_cell : 1;       /* a literal that will be updated, and so is not packed */
    uint8_t records;           /* if not 0, it works on the fields of a list in this Layout */
    uint8_t growths;           /* how often inference has widened it */
    const Variable *named;     /* the first variable that it was assigned to, for --explain */
    Block *block;
    Inst *previous, *next;
    Inst *replacement;
};

typedef struct NaturalLoop NaturalLoop;
struct NaturalLoop {
    Block *header;
    NaturalLoop *parent;
    BlockList blocks; /* with those of inner loops, in the function's order */
    bool has_inner;
};

struct Block {
    uint32_t id;
    Function *function;
    Inst *first, *last;
    BlockList predecessors;
    Block *successors[2];  /* never the same twice */
    uint32_t positions[2]; /* where it was last seen among the predecessors of each */
    uint8_t live_edges;    /* from inference: a bit for each successor that can be taken */
    bool is_reached;
    bool is_heat_guessed; /* these two from estimate_heat */
    float heat;
    /* From cfg_analyse. */
    Block *dominator, *first_dominated, *next_dominated;
    uint32_t entered, left; /* times in a walk of the dominator tree */
    NaturalLoop *loop;      /* the innermost */
};

/* What inference has seen go into a parameter, a result or a global. */
typedef struct {
    const Type *type;
    uint8_t growths;
    bool is_owned; /* a parameter's argument is consumed, not borrowed */
} Slot;

typedef enum { NO_TASK, RUNS_TASK, MERGES_TASK, OFFERS_TASK } TaskRole;

struct Function {
    IrModule *module;
    uint32_t id;
    const Routine *routine; /* that it was made from, or that holds it as a trial */
    BlockList blocks;       /* the first is the entry */
    uint32_t inst_count;    /* a bound on the ids */
    uint32_t variable_count;
    LIST(Slot) parameters;
    LIST(Slot) results; /* the value, then the parameters that are copied back */
    Slot captured;      /* the tuples that closures of it are made with */
    bool is_open;       /* can be called from code that inference does not see */
    bool is_sealed;     /* it is a value, but is never called as one, and so has no entry */
    bool is_trial;      /* it is called by an IR_TRIAL */
    bool is_try;        /* as the body of a `try`, which has effects and no parameters */
    bool is_watched;    /* a `try` may be under way while it runs; see builder/watch.h */
    uint32_t first_watch, watch_count; /* the globals that the body of a `try` watches in */
    bool is_part;                      /* of a huge routine, with parameters of its own */
    TaskRole task_role;                /* it was made for a loop that can be split */
    bool is_switchboard;               /* see opt/switchboards.h */
    uint32_t selector;                 /* its parameter that numbers the part */
    FunctionList parts;                /* by that number, once they are connected */
    bool is_irreducible;
    bool is_peeled;           /* by peel.c */
    bool is_plain;            /* where all code is made before it runs, this is not optimised */
    float heat;               /* from estimate_heat */
    bool has_stale_types;     /* it is new, or a pass has made changes that inference should see */
    const Type **whole_types; /* of its value and parameters, if a record was since taken apart */
    Function *original;       /* of a specialisation */
    LIST(NaturalLoop *) loops;
    LIST(uint32_t) callees;
    InstList calls; /* read it through ir_calls */
    bool has_listed_calls;
};

typedef enum {
    GLOBAL_VARIABLE,
    GLOBAL_PASSES,  /* a local into or out of the body of a `try` */
    GLOBAL_WATCHES, /* a local for its handler */
} GlobalRole;

typedef struct {
    const Variable *variable;
    Slot slot;
    GlobalRole role;
    bool starts_in_memory; /* so its first om can be read from there */
} Global;

/* What becomes a SetlTask. */
typedef struct {
    Function *run; /* NULL if the loop only shows its progress */
    uint32_t site, flags, work;
    int64_t step;
    LIST(uint32_t) slots; /* globals */
} Task;

typedef LIST(uint8_t) Bytes;

typedef struct {
    Span span;
    const char *text;
    RemarkTopic topic;
} Remark;

struct IrModule {
    Arena *arena;
    Arena *scratch; /* emptied between passes */
    const Program *program;
    CodegenOptions options;
    Arena *code, *flow; /* for new instructions and blocks: `arena`, once the first are compacted */
    FunctionList functions; /* the first is the main routine's */
    Function **of_routine;  /* NULL for an imported one */
    LIST(Global) globals;
    LIST(Task) tasks;
    LIST(Bytes) constants; /* each as constants.h encodes it */
    Bytes symbols;         /* likewise, if any strings are to have bits in masks */
    LIST(SetlSite) sites;
    LIST(char) names;
    LIST(Remark) remarks;
    const Type *flat_item; /* the records that may lie side by side; NULL if there are none */
    bool may_set_intslash, may_set_magic, has_closures;
};

static inline Inst *ir_next(const Inst *inst)
{
    arena_look_ahead(inst, 1);
    return inst->next;
}

static inline Inst *ir_previous(const Inst *inst)
{
    arena_look_ahead(inst, -1);
    return inst->previous;
}

/* For a walk that looks at little but the blocks themselves. */
#define FOR_EACH_BLOCK(block, function)  \
    FOR_EACH (block, (function)->blocks) \
        if (arena_look_ahead(block, 1), true)

/* These tolerate removing the current instruction. */
#define FOR_EACH_INST(inst, block)                                                      \
    for (Inst *inst = (block)->first, *inst##_next = inst ? ir_next(inst) : NULL; inst; \
         inst = inst##_next, inst##_next = inst ? ir_next(inst) : NULL)
#define FOR_EACH_PHI(phi, block)                                           \
    for (Inst *phi = (block)->first, *phi##_next = phi ? phi->next : NULL; \
         phi && phi->op == IR_PHI; phi = phi##_next, phi##_next = phi ? phi->next : NULL)

static inline Inst *ir_operand(const Inst *inst, size_t index)
{
    return inst->uses.items[index].value;
}

static inline const Type *ir_operand_type(const Inst *inst, size_t index)
{
    return inst->uses.items[index].type;
}

static inline bool ir_op_has(const Inst *inst, unsigned any_of_traits)
{
    return op_info[inst->op].traits & any_of_traits;
}

static inline bool ir_is_constant(const Inst *inst)
{
    return inst->op <= IR_ROUTINE;
}

static inline bool ir_is_builtin(const Inst *inst, BuiltinId builtin)
{
    return inst->op == IR_BUILTIN && inst->builtin == builtin;
}

/* Of a function that it names. No other instruction may be changed into one, or the reverse. */
static inline bool ir_is_direct_call(const Inst *inst)
{
    return inst->op == IR_CALL || inst->op == IR_TRIAL;
}

/* The site of the loop that a call was in before that was unrolled; else 0. */
static inline uint32_t ir_unrolled_loop_of(const Inst *call)
{
    return call->op == IR_CALL && call->callee->is_part ? 0 : call->index;
}

/* `in` or `notin` */
static inline bool ir_is_membership(const Inst *inst)
{
    return ir_is_builtin(inst, BI_MEMBER) || ir_is_builtin(inst, BI_NOT_MEMBER);
}

static inline bool ir_is_word(const Inst *inst, Value word)
{
    return inst->op == IR_WORD && inst->word == word;
}

/* Is it `value = []` or `value /= []`, either way round? */
static inline bool ir_tests_for_empty_tuple(const Inst *inst, const Inst *value)
{
    if (!ir_is_builtin(inst, BI_EQUAL) && !ir_is_builtin(inst, BI_NOT_EQUAL))
        return false;
    const Inst *other = ir_operand(inst, ir_operand(inst, 0) == value);
    return ir_is_constant(other) && type_is(other->type, TY_TUPLE) &&
           !type_item(other->type)->kinds;
}

/* edit.c: making and changing code. */
Function *ir_function_new(IrModule *module, const Routine *routine);
Block *ir_block_new(Function *function);
bool ir_has_result(const Inst *inst);
uint32_t ir_kinds_without_inference(Op op);
Inst *ir_inst_new(Function *function, Op op, uint32_t site, size_t count, Inst *const *operands);
Inst *ir_builtin_new(Function *function, BuiltinId builtin, uint32_t site, size_t count,
                     Inst *const *operands);
void ir_add_operand(Function *function, Inst *inst, Inst *operand);
void ir_set_operand(Inst *inst, size_t index, Inst *operand);
Inst *ir_append(Block *block, Inst *inst);
Inst *ir_insert_before(Inst *next, Inst *inst);
Inst *ir_insert_after(Inst *previous, Inst *inst);
void ir_remove(Inst *inst);

/* Removes `inst`. Its uses are changed by the next ir_resolve. */
void ir_replace(Inst *inst, Inst *replacement);
void ir_resolve_operands(Inst *inst);
void ir_resolve(Function *function);

/* The instruction after `inst` and its RESULTs. */
Inst *ir_after_results(const Inst *inst);
Inst *ir_first_after_phis(const Block *block);

/* Ends `block`, and makes it the last predecessor of each successor, which may be NULL. */
Inst *ir_end_block(Block *block, Inst *terminator, Block *first, Block *second);
void ir_jump(Block *from, Block *to);

/* Variables are for code that is not in SSA form. The first adds one, and sets it at the end of the
 * open block unless `initial` is NULL. The others are not placed; `type` may be NULL. */
uint32_t ir_add_variable(Block *block, Inst *initial);
Inst *ir_new_get(Function *function, uint32_t variable, const Type *type);
Inst *ir_new_set(Function *function, uint32_t variable, Inst *value);

/* Removes the terminator, with the edges and their phi operands. */
void ir_reopen_block(Block *block);
void ir_end_with_jump(Block *block, Block *to); /* in place of its terminator */
void ir_remove_edge(Block *from, Block *to);

/* Takes constant time, but for the first after a change that went round the functions here. */
size_t ir_predecessor_index(const Block *block, const Block *predecessor);

/* `new`, which already leads to `block`, takes over the phi operands of `old`, which still does. */
void ir_replace_predecessor(Block *block, const Block *old, Block *new);

/* Moves `inst` and what follows to a new block, and leaves the old one without an end. */
Block *ir_split_before(Inst *inst);
Block *ir_split_edge(Block *from, size_t successor);

/* Gives a run of instructions, with the RESULTs of the last, a block of its own. */
Block *ir_isolate(Inst *first, const Inst *last);

/* Has `inst` run only where `test` gives `truth`. Elsewhere a cold copy of it runs, which must be
 * sure to fault. Gives that copy. */
Inst *ir_fault_unless(Inst *inst, Inst *test, bool truth);
Inst *ir_fault_if_om(Inst *inst, Inst *value);

/* The operands of ir_inst_new, as a count and an array. */
#define OPERANDS(...) COUNT_OF(((Inst *[]){__VA_ARGS__})), ((Inst *[]){__VA_ARGS__})

/* How often each instruction is used, by id, in scratch memory. */
uint32_t *ir_count_uses(const Function *function);

/* Its direct calls, in order. The list is kept until one comes or goes. */
InstList ir_calls(Function *function);
uint32_t ir_size(const Function *function);

/* constants.c */
Inst *ir_word(IrModule *module, Value word);
Inst *ir_small(IrModule *module, int64_t n);
Inst *ir_real(IrModule *module, double real);
Inst *ir_integer(IrModule *module, const char *digits, size_t length, bool is_negative);
Inst *ir_string(IrModule *module, const char *bytes, size_t length);
Inst *ir_routine(IrModule *module, const Routine *routine);

/* NULL unless every element is a constant that can be part of another. */
Inst *ir_constant_collection(IrModule *module, bool is_set, size_t count, Inst *const *elements);
Inst *ir_constant_map(IrModule *module, InstList keys, InstList values); /* no key twice */
Inst *ir_constant_laid_out(IrModule *module, const Inst *tuple, unsigned layout);
bool ir_same_constant(const Inst *a, const Inst *b);

static inline bool ir_same_value(const Inst *a, const Inst *b)
{
    return a == b || ir_same_constant(a, b);
}

/* Likewise, or two tuple literals whose items are. */
static inline bool ir_same_literal(const Inst *a, const Inst *b)
{
    if (a->op != IR_TUPLE || b->op != IR_TUPLE || a->uses.count != b->uses.count)
        return ir_same_value(a, b);
    FOR_EACH (item, a->uses)
        if (!ir_same_value(item.value, ir_operand(b, item_at)))
            return false;
    return true;
}

static inline bool ir_is_among(InstList list, const Inst *wanted)
{
    FOR_EACH (inst, list)
        if (inst == wanted)
            return true;
    return false;
}

/* sites.c */
uint32_t ir_add_name(IrModule *module, const char *name);
uint32_t ir_add_site(IrModule *module, uint32_t name, Span whole, size_t count,
                     const Span *operands);

/* The site of code at `site` once it is inlined into the call at `call`. */
uint32_t ir_inlined_site(IrModule *module, uint32_t site, uint32_t call);
uint32_t ir_depth_of_inlining(const IrModule *module, uint32_t site);

/* What stands in the source for the loop, or else the function, that starts at `head`. Its site is
 * 0 if nothing there has one. For a function that is analysed. */
const Inst *ir_sited_from(const Block *head);
Span ir_site_span(const IrModule *module, uint32_t site);
Span ir_operand_span(const IrModule *module, uint32_t site, size_t index);

/* Notes something for --explain. */
void ir_remark(IrModule *module, Span span, const char *text);
void ir_hint(IrModule *module, RemarkTopic topic, Span span, const char *text); /* an editor too */

/* clone.c: copies `blocks` into `into`. Edges and operands that lead elsewhere stay as they are;
 * edges that come from elsewhere are left out. The copies are found by the originals' ids. */
typedef struct {
    Block **blocks;
    Inst **insts;
} Copies;

Copies ir_clone_blocks(Function *into, const BlockList *blocks);
Block *ir_clone_block(Block *block); /* one that does not lead to itself */
Function *ir_clone_function(Function *function);

/* For the header of a loop's copy, which has no phis: its round is then followed by `next`. */
void ir_send_back_edges_to(Block *header, Block *next);

/* compact.c: for a function that is analysed. Its blocks and instructions move to the module's
 * arena. */
void ir_compact(Function *function);

/* verify.c: aborts with a message that names `stage` if the function is malformed. */
void ir_verify(Function *function, const char *stage);
void ir_print_function(const Function *function, FILE *out);
void ir_print_module(const IrModule *module, FILE *out);

#endif

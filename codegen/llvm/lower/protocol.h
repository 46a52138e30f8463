/* What a unit of machine code defines, and how units and the JIT reach each other. */
#ifndef SETL_PROTOCOL_H
#define SETL_PROTOCOL_H

#include "codegen/ir/options.h"
#include "frontend/support/arena.h"

typedef enum {
    TIER_WHOLE, /* made before the program runs, optimised unless it is plain; nothing is counted */
    TIER_QUICK, /* plain calls to the runtime, compiled fast; loops count their rounds */
    TIER_WARM,  /* fast paths, compiled fast; it asks to be reviewed */
    TIER_HOT,   /* fast paths and LLVM's optimiser */
} Tier;

/* Code that is not TIER_WHOLE refers to these symbols, which the JIT supplies:
 *
 *   TierState <prefix>tiers[function count];
 *   void *setl_tier_enter(TierState *tiers, uint32_t function);
 *   void *setl_tier_loop(TierState *tiers, uint32_t function, uint32_t loop);
 *   bool setl_tier_review(TierState *tiers, uint32_t function, uint32_t loop);
 *
 * Every call in quick code asks setl_tier_enter for the callee's code. Hot code calls the functions
 * of its own unit directly, and a warm function calls itself so. Any other call goes through
 * `optimised` if that is set, else it asks too. Each round of a loop in quick code asks
 * setl_tier_loop for code that runs the rest of the outermost loop around that one, and goes on if
 * given NULL. Warm code counts down at each call, and in the code for a nest at each round of an
 * outer loop. At zero it calls setl_tier_review. If that gives true, it passes the call on, or
 * hands the loop back to quick code. */
typedef struct TierState {
    void *optimised;
    int64_t countdown;
    int64_t
        batched; /* integer operations that warm code has run in batches, since the last review */
} TierState;

/* For the review of a call. */
static const uint32_t NO_LOOP = UINT32_MAX;

typedef struct {
    Tier tier;
    const uint32_t *functions; /* those to define */
    uint32_t function_count;
    bool is_plain; /* for TIER_WHOLE: like quick code, it has no fast paths and is not optimised */
    uint32_t piece, further_pieces; /* for TIER_WHOLE: which it is, of those to be joined */
    bool enters_loop;               /* also define the code that setl_tier_loop gives for these: */
    uint32_t loop_function;
    uint32_t loop;
    bool defines_data; /* the SetlModule, globals and SetlRoutines: one unit of a module does */
    bool defines_main; /* a C `main` that runs the program */
    /* LLVM's name for one, "native", or NULL for any. All units of a process have the same. */
    const char *processor;
    const char *prefix; /* of the symbols that units share: <prefix>module, <prefix>tiers */
    const char *tag;    /* keeps this unit's own symbols apart from those of other units */
} Unit;

/* The symbols of a function's code, of the loop's entry and of a piece's SetlCodeMap. The name is
 * that of the function's routine. */
const char *unit_function_symbol(Arena *arena, const Unit *unit, const char *name, uint32_t id);
const char *unit_loop_symbol(Arena *arena, const Unit *unit, const char *name);
const char *unit_code_map_symbol(Arena *arena, const Unit *unit, uint32_t piece);

/* The code for a loop runs the whole nest that it is in: the outermost loop around it. */
typedef struct {
    uint32_t outermost; /* the number of that loop */
    uint32_t size;
    LIST(uint32_t) callees; /* with repetitions */
} NestSummary;

/* An array with the nest of each of the function's loops, by the loop's number. */
NestSummary *const *unit_nests(const IrModule *module, uint32_t id);

/* About how many instructions a round of the loop runs, apart from those of loops inside it. */
uint32_t unit_round_work(const IrModule *module, uint32_t id, uint32_t loop);

#endif

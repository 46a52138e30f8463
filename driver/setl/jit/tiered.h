/* What the JIT knows of a running module. Sizes and heat are in IR instructions. */
#ifndef SETL_JIT_TIERED_H
#define SETL_JIT_TIERED_H

#include "driver/setl/jit/tiers.h"

enum { LARGEST_WITH_BUSY = 1500 }; /* a unit that takes in callees before they have the heat */

typedef struct {
    JitUnit *unit; /* NULL until it has been compiled */
    void *address; /* NULL until it has been linked */
} Code;

typedef struct {
    uint32_t loop;
    Code code;
} LoopEntry;

/* Of warm code. */
typedef struct {
    int64_t time;     /* of its last; 0 if it has had none */
    int64_t interval; /* in counts, less one */
} Review;

typedef struct {
    int64_t heat;
    uint64_t call;     /* the one during which that heat was earned */
    int64_t warm_heat; /* earned by its warm code, in any call */
    Review review;
    bool has_outgrown_warm_code;
    LIST(LoopEntry) entries;
} Nest;

typedef struct {
    uint32_t size, work;
    uint32_t gathered_for; /* the count of units when it was last picked for one, plus 1 */
    int64_t heat;
    uint64_t calls;
    int64_t budget; /* how much its loops may run before they are looked at again */
    int64_t spent;
    Review review;
    Code codes[TIER_HOT + 1];
    bool has_loop_code, is_for_task;
    NestSummary *const *nest_summaries; /* NULL until they are needed */
    LIST(Nest *) nests;                 /* by the number of the outermost loop */
} TieredFunction;

typedef struct TieredModule {
    struct TieredModule *earlier;
    const SetlModule *data;
    UnitSet units;
    Arena *arena;
    TieredFunction *functions;
    uint32_t provided; /* how often it has asked for a function's code */
    bool has_warm_tier;
    TierState states[];
} TieredModule;

typedef LIST(uint32_t) FunctionNumbers;

/* A question from generated code that needs the compiler or the linker. */
typedef struct {
    TieredModule *tiered;
    uint32_t function;
    uint32_t loop;
    void *answer;
} Request;

/* tiers.c */
int64_t heat_needed(const TieredModule *tiered, Tier tier, uint32_t size);
double heat_in(double seconds); /* of warm code, at its rate so far */
bool has_code_from(const TieredFunction *function, Tier lowest);
Tier tier_of_nest(const TieredModule *tiered, const Nest *nest);
Nest *nest_of(TieredModule *tiered, uint32_t number, uint32_t loop);
void note_unit(TieredModule *tiered, JitUnit *added);
void provide_function(Request *request);
void *serve_request(void (*provide)(Request *), Request request);

/* batches.c */
void compile_first_unit(TieredModule *tiered);
void compile_function(TieredModule *tiered, uint32_t function, Tier tier);
void compile_loop(TieredModule *tiered, uint32_t function, uint32_t loop);
void compile_for_task(TieredModule *tiered, uint32_t function);

/* tasks.c */
void offer_to_compile_tasks(TieredModule *tiered);

#endif

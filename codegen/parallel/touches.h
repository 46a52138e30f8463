/* What an instruction or a whole function does besides computing a value, and what that costs. */
#ifndef SETL_PARALLEL_TOUCHES_H
#define SETL_PARALLEL_TOUCHES_H

#include "codegen/ir/cfg.h"

typedef struct {
    const Inst *effect;       /* one that a program can see, perhaps in a callee; NULL if none */
    uint64_t *reads, *writes; /* a bit for each of the program's globals */
    bool is_unknown;          /* it runs code that we do not see, which may change anything */
    bool sets_modes;          /* `magic` or `intslash` */
    uint32_t topmost;         /* the last in callees_first that it may come to; a cycle shares it */
    float work;               /* in instructions, by the guesses of heat.h */
    bool is_open_ended;       /* so it may take far longer than that */
} Touches;

typedef struct {
    IrModule *module;
    uint32_t global_count;
    Touches *of_function; /* by id, with their callees */
    Touches of_values;    /* of all that can be called through a value */
} Survey;

/* In scratch memory. The functions must have their heat. */
const Survey *survey_module(IrModule *module);

/* NULL unless it is a call. */
const Touches *touches_of_call(const Survey *survey, const Inst *inst);

Touches new_touches(const Survey *survey);

/* Adds what the instruction does, but for its work. Gives whether that was news. */
bool add_touches(const Survey *survey, Touches *touches, const Inst *inst);

/* Must it run in the program's own process, and in its turn? */
bool has_effect(const Survey *survey, const Inst *inst);

float work_of(const Survey *survey, const Inst *inst);
bool is_open_ended(const Survey *survey, const Inst *inst);

/* May it lead back to the function that it is in? That is a guess for a call through a value. */
bool is_recursive_call(const Survey *survey, const Inst *call);

/* A step of a planned query. It keeps private state, which any process can do without. */
bool is_query_step(const Inst *inst);

static inline bool has_global(const uint64_t *globals, uint32_t index)
{
    return globals[index / 64] >> index % 64 & 1;
}

static inline void add_global(uint64_t *globals, uint32_t index)
{
    globals[index / 64] |= UINT64_C(1) << index % 64;
}

/* The first from `index` on, or else the survey's `global_count`. */
uint32_t next_global(const Survey *survey, const uint64_t *globals, uint32_t index);

#define FOR_EACH_GLOBAL(global, survey, globals)                                             \
    for (uint32_t global = next_global(survey, globals, 0); global < (survey)->global_count; \
         global = next_global(survey, globals, global + 1))

#endif

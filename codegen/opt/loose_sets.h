/* Holds sets as a few bare words of bits, where the types show that a frame has a place for each
 * of their members (runtime/set/frames.h). Such a set is *loose*. It stays so through operations,
 * walks, branches, loops, calls, returns and globals, and has no cell and no count. It is built
 * only where it is needed *whole*, and a whole set is read into words where it meets a loose one.
 *
 * Members that have no place are dropped. That is valid since algebra works place by place, and the
 * frame has a place for each member of a set that is built, walked or measured. An operand that may
 * be om is tested first, and the original operation then faults.
 *
 * The sets that pass into one another form a *web*, which has one frame and is loose or not as a
 * whole. loose_roles.c knows the operations, loose_choice.c finds the webs, loose_costs.c weighs
 * them, and loose_sets.c changes the code. No pass that follows may infer types. */
#ifndef SETL_LOOSE_SETS_H
#define SETL_LOOSE_SETS_H

#include "codegen/builtins/algebra.h"
#include "codegen/ir/frames.h"
#include "codegen/opt/passes.h"

typedef enum {
    NEEDS_WHOLE,
    /* These give a set. */
    COMBINES,
    UPDATES, /* `with` or `less` */
    LISTS,   /* a literal */
    SPANS,   /* a range */
    DROPS_FIRST,
    SIFTS, /* gives om instead if its second operand is om */
    COPIES,
    /* These only look at one. */
    MEASURES,
    TESTS_MEMBER,
    COUNTS,
    PICKS_END,
    TESTS_LENGTH, /* before a query, which then needs no index */
} SetRole;

/* What it can do on words, as far as the types of its operands tell. */
SetRole role_of(const Inst *inst);

static inline bool role_gives_set(SetRole role)
{
    return role >= COMBINES && role <= COPIES;
}

static inline bool is_step_of_walk(const Inst *inst)
{
    return inst->op == IR_MORE || inst->op == IR_ITEM;
}

/* Is the operand one of the sets that it works on? */
bool role_takes_set(SetRole role, size_t index);

Keep kept_by(const Inst *inst); /* of one that COMBINES, UPDATES, SIFTS or MEASURES */

typedef struct LooseWeb LooseWeb;
struct LooseWeb {
    LooseWeb *leader;    /* NULL for the leader itself, which has the rest */
    const Type *members; /* that need a place */
    SetFrame frame;
    float gain;
    bool is_barred;
    bool may_meet_piles; /* a whole operand may be a pile, and must then be settled */
    bool is_loose;
};

/* A parameter, a result or a global. */
typedef struct {
    LooseWeb *web;    /* NULL if it stays whole */
    uint32_t further; /* the index of its second word; the first keeps its own */
} LooseSlot;

typedef struct {
    uint32_t value_count;
    LooseWeb **webs;     /* by id: of a set, or of the cursor that stands for the rest of a walk */
    LooseWeb **searched; /* by id: of a test that reads a whole set before its loop */
    Inst **walked;       /* by id: such a cursor's set */
    bool *is_rare;       /* by block */
    LIST(LooseSlot) parameters, results;
} LooseFunction;

typedef struct {
    IrModule *module;
    LooseFunction *functions;
    LooseSlot *globals;
    LIST(LooseWeb *) webs;
} LoosePlan;

/* False if no web is to be loose. */
bool plan_loose_sets(LoosePlan *plan);

/* Adds what this function gains to each web's total. */
void weigh_loose_webs(const LoosePlan *plan, const Function *function);

LooseWeb *loose_leader_of(LooseWeb *web);

/* Each gives a leader, or NULL. The first is that of a value. The second is the web in which a user
 * takes an operand as words; it needs any other whole. */
LooseWeb *loose_web_of(const LoosePlan *plan, const Inst *value);
LooseWeb *loose_web_taking(const LoosePlan *plan, const Inst *user, size_t index);

/* The slot that an instruction reads, or that it passes an operand to; or NULL. */
LooseSlot *slot_read_by(const LoosePlan *plan, const Inst *inst);
LooseSlot *slot_filled_by(const LoosePlan *plan, const Inst *user, size_t index);

/* Where a value that is made in `home` is converted for a user. That is before the loops that it is
 * the same in, unless the user will hardly run. */
Block *block_of_conversion(const Block *home, const Inst *user, size_t index, bool is_rare);

/* Blocks are rare if only an offer leads to them, or a query of a set too short for an index. */
void mark_rare_blocks(const LoosePlan *plan, const Function *function);
bool is_rare_use(const LoosePlan *plan, const Inst *user, size_t index);

#endif

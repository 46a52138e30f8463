/* Cutting a loop in two: what its rounds can do apart from each other, and what they do in order.
 *
 * An instruction is *ordered* if it has an effect, reads a global that the loop changes, or depends
 * on a value that the loop carries: through its operands, or through a branch that decides whether
 * it runs. All else is a function of the round's number alone, and is the task's. Wherever a round
 * comes to ordered code, an *event*, the task notes the event's number and the values that it
 * needs. The program replays the events. So ordered code runs on the same operands in the same
 * order as ever, and any accumulation is exact: sums of reals, appends, counts by key, printing.
 *
 * The rest moves ahead of ordered code of its own and earlier rounds. That cannot show, since it
 * has no effect, and a range of rounds in which it faults or leaves the loop is run again by the
 * serial code. So only the task's side may decide to leave.
 *
 * Some carried values need no order, since a task can start them afresh; carried.h lists those. */
#ifndef SETL_PARALLEL_SLICES_H
#define SETL_PARALLEL_SLICES_H

#include "codegen/parallel/carried.h"
#include "codegen/parallel/touches.h"

enum { AT_END_OF_BLOCK = 2 };

/* The `index` of a KNOWN that may rest on any code before it, even ordered code. */
enum { IS_VOUCHED = 1 };

/* It runs the ordered instructions of `block`, or else starts on one of its edges. From there it
 * goes through `region`, all of which is ordered, and the task goes on at `next`. */
typedef struct {
    const Block *block;
    size_t edge;        /* a successor's index, or AT_END_OF_BLOCK */
    bool follows_edges; /* else it ends with the block's instructions, and has no `next` */
    BlockList region;
    const Block *next;
    InstList inputs; /* that the task supplies */
    Inst *contender; /* if it only keeps a record: the input that may beat that; else NULL */
    BuiltinId loses; /* compares such an input with an earlier one */
} Event;

/* Arrays are by id, less the first id in the loop. */
typedef struct {
    const Survey *survey;
    const InstList *users;
    Rounds rounds;
    Carrieds carried;    /* each phi of the header */
    Touches touches;     /* of the whole loop; its writes include what it lends */
    const Inst **causes; /* of each ordered instruction: the first on the way to it; else NULL */
    uint8_t *roles;      /* of instructions */
    bool *is_ordered;    /* of whole blocks */
    const Block **joins; /* where the arms of an ordered branch meet */
    uint32_t *webs;      /* of ordered values; those of one web can share a variable */
    const Inst *stale;   /* the cause of a container that the merger would hold for too long */
    Inst *way;           /* the phi, if it is the model of a series; see series.h */
    bool has_own_containers; /* see classify_carried */
    InstList query_steps;
    LIST(Event) events;
    const Inst *obstacle;  /* what the loop was refused for */
    const char *objection; /* NULL if it leaves the task too little; so may the obstacle be */
} Slices;

enum {
    ROLE_FRAGILE = 1, /* its value makes sense only in the process that made it */
    ROLE_TOTAL = 2,   /* it is a version of a CARRIED_TOTAL */
    ROLE_ROW = 4,     /* or of a CARRIED_ROWS */
    ROLE_IDLE = 8,    /* neither side needs it */
};

static inline uint32_t place_in(const Slices *s, const Inst *inst)
{
    return inst->id - s->rounds.loop->header->first->id;
}

static inline uint32_t block_place_in(const Slices *s, const Block *block)
{
    return block->id - s->rounds.loop->header->id;
}

static inline uint32_t size_of_loop(const NaturalLoop *loop)
{
    return loop->blocks.items[loop->blocks.count - 1]->last->id + 1 - loop->header->first->id;
}

static inline bool is_inside(const Slices *s, const Inst *value)
{
    return !loop_is_invariant(s->rounds.loop, value);
}

static inline bool is_ordered(const Slices *s, const Inst *value)
{
    return is_inside(s, value) && s->causes[place_in(s, value)];
}

static inline bool has_role(const Slices *s, const Inst *value, unsigned any_of_roles)
{
    return is_inside(s, value) && s->roles[place_in(s, value)] & any_of_roles;
}

static inline bool block_is_ordered(const Slices *s, const Block *block)
{
    return s->is_ordered[block_place_in(s, block)];
}

static inline bool stays_in_loop(const Slices *s, const Block *next)
{
    return next && cfg_loop_has(s->rounds.loop, next);
}

/* Does the block end a round of a series that takes an exit? */
static inline bool is_exit(const Slices *s, const Block *block)
{
    return s->way && block->successors[0] == s->way->block &&
           ir_operand(s->way, ir_predecessor_index(s->way->block, block)) != s->way;
}

static inline bool refuse(Slices *s, const Inst *obstacle, const char *objection)
{
    s->obstacle = obstacle;
    s->objection = objection;
    return false;
}

/* slices.c. Each step gives false, with the obstacle, if the loop cannot be split. */
bool slice_loop(Slices *s);

bool may_fault_in_order(const Slices *s);

/* Does it make sense only in the process that made it? */
bool is_unfinished(const Inst *value);

/* The value that an unordered phi gets from the arms of ordered branches. */
Inst *operand_from_region(const Slices *s, const Inst *phi);

/* lending.c: the call that this LEND_GLOBAL is for; NULL if it only shows a value to a handler. */
const Inst *borrower_of(const Survey *survey, const Inst *lend);

/* Adds the globals whose slots the task reads as it finds them. */
void add_globals_read(const Slices *s, const Inst *inst, uint64_t *globals);

bool reads_what_changes(const Slices *s, const Inst *inst);
bool is_ordered_lend(const Slices *s, const Inst *lend);

/* regions.c: gives the block where the branch's arms meet, and lists those that may come between.
 */
const Block *find_join(const Slices *s, Block *branching, BlockList *between);

/* webs.c */
void find_webs(Slices *s);
bool updates_container(const Inst *inst); /* its first operand */

static inline bool in_same_web(const Slices *s, const Inst *a, const Inst *b)
{
    return is_ordered(s, a) && is_ordered(s, b) &&
           s->webs[place_in(s, a)] == s->webs[place_in(s, b)];
}

/* events.c */
bool find_events(Slices *s);
bool event_passes(const Event *event, const Block *block);

/* thresholds.c */
void find_threshold(const Slices *s, Event *event);

#endif

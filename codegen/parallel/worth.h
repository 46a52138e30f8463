/* Guesses at what a loop costs, and at whether a split could gain by it. The scheduler measures. */
#ifndef SETL_PARALLEL_WORTH_H
#define SETL_PARALLEL_WORTH_H

#include "codegen/parallel/slices.h"

typedef struct {
    float work;     /* of a round, in instructions */
    float own_work; /* likewise, without its callees; 0 if it has a loop of unknown length */
    float entries;  /* how often the loop is entered */
    bool may_last;  /* nothing shows that it ends within a tick */
    bool may_recur; /* it may begin again in one of its own rounds */
    bool is_light;  /* it is innermost, and each step is a few machine instructions */
} Weight;

Weight weigh_loop(const Survey *survey, const Rounds *rounds);

/* Is most of the work the task's? If not, the obstacle is the cause of the most ordered work. */
bool task_has_most_work(Slices *s);

#endif

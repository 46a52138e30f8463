/* The items that a batch loads and stores. Stores wait until nothing can give the batch up. */
#ifndef SETL_LOWER_TRANSFERS_H
#define SETL_LOWER_TRANSFERS_H

#include "codegen/llvm/lower/lanes.h"

typedef struct {
    const Inst *inst;
    const View *view;
    int sign;
    LLVMValueRef origin;        /* the address of its item where the counter is 0 */
    LLVMValueRef lowest;        /* of its items in this batch */
    LLVMValueRef items, active; /* of a store */
} Transfer;

typedef struct {
    Vectors *v;
    LLVMValueRef counter; /* in the first lane, plain; for a walk, its cursor */
    LLVMBasicBlockRef give_up;
    LIST(Transfer) all;
} Transfers;

/* Gives the vector of a load. */
LLVMValueRef transfer_items(Transfers *t, const Inst *inst);

/* The offset from 0 of the first lane's item, in a walk. */
LLVMValueRef walked_offset(const Transfers *t, const Inst *item);

/* Gives the batch up if its rounds would not see each other's stores as they do one by one. */
void check_overlaps(const Transfers *t);
void make_stores(const Transfers *t);

#endif

/* What the two halves of inference share: infer.c carries types between functions, and
 * infer_walk.c through one. */
#ifndef SETL_INFERENCE_H
#define SETL_INFERENCE_H

#include "codegen/ir/ir.h"

typedef struct Inference Inference;
typedef struct FunctionWalk FunctionWalk;

/* infer.c. Joins `more` into `type`, and widens it after so many growths. False if it had it all.
 */
bool grow_type(const Type **type, uint8_t *growths, const Type *more, unsigned exact_growths);

/* Passes the arguments to the callee, and gives what that is known to return so far. */
const Type *result_of_call(Inference *in, const Inst *call);

/* What a read of a global, or of what a closure has captured, is known to give so far. */
const Type *type_in_slot(const Inference *in, const Inst *read);

/* Passes on what a return, a store into a global or the making of a closure gives. Any other
 * instruction gives nothing. */
void publish_types(Inference *in, const Inst *inst);

/* infer_walk.c. Forgets the types of the function's instructions. */
FunctionWalk *begin_function_walk(Inference *in, Function *function);

/* Brings them up to date with its parameters, its callees' results and the globals. */
void walk_function(FunctionWalk *walk);

#endif

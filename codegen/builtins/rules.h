/* What follows from the descriptors about the results and operands of single instructions. */
#ifndef SETL_RULES_H
#define SETL_RULES_H

#include "codegen/builtins/descriptor.h"

/* A former of more items than this is a list, which has a raw layout. */
enum { MAX_SHORT_FORMER = 8 };

/* rules.c: the type of a built-in's result, or of a TAKE's or PUT's, from its operands' types. It
 * has no kinds if the operation is sure to fault. */
const Type *rule_for_builtin(const Inst *inst);

/* Is it arithmetic that is sure to fault if its operand at `index` is om? */
bool rule_refuses_om(const Inst *inst, size_t index);

/* A value that can stand for a built-in that has operands, or NULL. */
Inst *fold_builtin(IrModule *module, const Inst *inst);

/* What the built-in gives on integers in these ranges; `b` is ignored if it takes one operand.
 * Empty if an operand's range is, or if the built-in is no arithmetic on integers. */
Range range_of_operation(BuiltinId builtin, Range a, Range b);

/* The exponent of a power, if it is a constant that a few multiplications can stand for; or 0. */
int ir_low_exponent(const Inst *power);

/* What iterating gives: the members or items, or the keys and values of entries. */
const Type *rule_for_element(const Type *collection);
const Type *rule_for_key(const Type *collection);
const Type *rule_for_value(const Type *collection);

/* narrowing.c: reports each value of which more is known once `inst` has succeeded, or where the
 * `condition` has come out as `truth`. */
typedef void Narrower(void *context, Inst *value, const Type *type);
void narrow_after(const Inst *inst, Narrower *narrow, void *context);
void narrow_by(Inst *condition, bool truth, Narrower *narrow, void *context);

/* The type of the operand at `index`, given that the instruction's assumption holds. */
const Type *assumed_operand_type(const Inst *inst, size_t index);

#endif

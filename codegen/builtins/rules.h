/* What inference knows of single instructions. */
#ifndef SETL_RULES_H
#define SETL_RULES_H

#include "codegen/ir/ir.h"

/* rules.c: the type of a built-in's result, or of a TAKE's or PUT's, from its operands' types. It
 * has no kinds if the operation is sure to fault. */
const Type *rule_for_builtin(const Inst *inst);

/* collection_rules.c: likewise for the operations on containers; NULL for any other. */
const Type *rule_for_collection(const Inst *inst, const Type *const *operands);

/* What iterating gives: the members or items, or the keys and values of entries. */
const Type *rule_for_element(const Type *collection);
const Type *rule_for_key(const Type *collection);
const Type *rule_for_value(const Type *collection);

/* narrowing.c: reports each value of which more is known once `inst` has succeeded, or where the
 * `condition` has come out as `truth`. */
typedef void Narrower(void *context, Inst *value, const Type *type);
void narrow_after(const Inst *inst, Narrower *narrow, void *context);
void narrow_by(Inst *condition, bool truth, Narrower *narrow, void *context);

/* The kinds that a test such as is_integer is true of; 0 if the built-in is no such test. */
uint32_t kinds_tested_by(BuiltinId builtin);

/* The type of the operand at `index`, given that the instruction's assumption holds. */
const Type *assumed_operand_type(const Inst *inst, size_t index);

#endif

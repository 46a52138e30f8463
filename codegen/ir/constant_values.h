/* Reading constants back, to work with their values while compiling. Each function gives false or
 * NULL unless the operands are constants of the right sort. */
#ifndef SETL_CONSTANT_VALUES_H
#define SETL_CONSTANT_VALUES_H

#include <gmp.h>

#include "codegen/ir/ir.h"

/* Longer results are left to run time, where they may never be needed. */
enum { MAX_FOLDED_BITS = 2048 };

/* Sets a bit for each character of a string, tuple or set of ASCII characters. */
bool ir_constant_characters(const IrModule *module, const Inst *constant, uint64_t table[2]);

/* Each use of a constant gets a table of its own, and larger ones are no faster than the runtime's.
 */
enum { MOST_LISTED_KEYS = 256 };

typedef LIST(Value) Words;

/* No key comes twice. `values` is empty unless it is a map's. */
typedef struct {
    Words keys, values;
} WordTable;

/* Of a set or tuple of at most `most` words other than reals. */
bool ir_constant_members(const IrModule *module, const Inst *constant, size_t most, Arena *arena,
                         WordTable *table);

/* The tuple of the members of a set, in order, if they are at most `most` integers, short strings,
 * or packed tuples of one length. */
Inst *ir_constant_in_order(IrModule *module, const Inst *set, size_t most);

/* The real that these indices, from 0, lead to within a tuple. */
Inst *ir_constant_real_at(IrModule *module, const Inst *tuple, size_t depth, const size_t *indices);

typedef void StringVisitor(void *context, const char *bytes, size_t length);

/* Visits the strings within the module's constant tuples and sets, at any depth. */
void ir_each_listed_string(const IrModule *module, StringVisitor *visit, void *context);

/* Of a single-valued map from at most `most` such words, to words. */
bool ir_constant_pairs(const IrModule *module, const Inst *constant, size_t most, Arena *arena,
                       WordTable *table);

/* Of two integers. `calculate` leaves the result in `a`, or declines. */
typedef bool Calculation(BuiltinId builtin, mpz_t a, mpz_t b);
Inst *ir_constant_arithmetic(IrModule *module, const Inst *inst, Calculation *calculate);

/* constants.c: the same tuple as an Object, if `value` is a constant packed one; or NULL. */
Inst *ir_constant_unpacked(IrModule *module, const Inst *value);

#endif

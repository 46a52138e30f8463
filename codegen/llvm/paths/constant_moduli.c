/* `(k * x + y) mod d` for constants k and d takes two multiplications in a row, and no quotient.
 *
 * The residue is d times the fractional part of (k * x + y) / d. Each term's share of that fraction
 * is its product with a constant of 64 binary places, and whole parts fall off the top of the word.
 * The constants are rounded up, and each variable is counted from the low end of its range, so the
 * fraction is never too small. The residue is then exact if the ranges keep the excess under 1 / d.
 */
#include "codegen/llvm/paths/constant_moduli.h"

#include "codegen/ir/range.h"
#include "codegen/ir/rewrites.h"
#include "codegen/llvm/lower/views.h"

typedef unsigned __int128 DoubleWord;

/* A small integer times a constant. */
typedef struct {
    const Use *use;
    int64_t factor;
} Term;

typedef struct {
    uint64_t modulus;
    uint64_t offset;   /* of the fraction */
    DoubleWord excess; /* the most that the fraction may have, in units of 2^-64 / modulus */
} Fraction;

/* Only then are the operands of `inst` sure to be still at hand, in code that is entered at a loop.
 */
static bool leads_straight_to(const Inst *inst, const Block *block)
{
    enum { FURTHEST = 8 };
    for (int steps = 0; inst->block != block; steps++) {
        if (steps == FURTHEST || block->predecessors.count != 1)
            return false;
        block = block->predecessors.items[0];
    }
    return true;
}

/* It has not faulted, so neither operand was om. */
static bool was_on_small_integers(const Inst *inst, BuiltinId builtin, const Inst *user)
{
    return ir_is_builtin(inst, builtin) && leads_straight_to(inst, user->block) &&
           (inst->assumes == ASSUME_SMALL || (type_is(ir_operand_type(inst, 0), TY_SMALL | TY_OM) &&
                                              type_is(ir_operand_type(inst, 1), TY_SMALL | TY_OM)));
}

static Term term_of(const Use *use, const Inst *user)
{
    const Inst *product = use->value;
    int64_t factor;
    for (size_t i = 0; i < 2 && was_on_small_integers(product, BI_MULTIPLY, user); i++)
        if (type_is_constant(ir_operand_type(product, i), &factor))
            return (Term){&product->uses.items[!i], factor};
    return (Term){use, 1};
}

/* A sum is only taken apart for the sake of a product in it. */
static size_t list_terms(const Inst *inst, Term terms[2])
{
    const Inst *sum = ir_operand(inst, 0);
    bool subtracts = was_on_small_integers(sum, BI_SUBTRACT, inst);
    if (subtracts || was_on_small_integers(sum, BI_ADD, inst)) {
        for (size_t i = 0; i < 2; i++)
            terms[i] = term_of(&sum->uses.items[i], inst);
        bool has_product = terms[0].factor != 1 || terms[1].factor != 1;
        terms[1].factor *= subtracts ? -1 : 1;
        if (has_product)
            return 2;
    }
    terms[0] = term_of(&inst->uses.items[0], inst);
    return 1;
}

static uint64_t reduced(__int128 n, uint64_t modulus)
{
    return (uint64_t)((n % modulus + modulus) % modulus);
}

/* numerator / modulus, to 63 binary places and rounded up, for use `times` over. */
static uint64_t share(Fraction *fraction, __int128 numerator, uint64_t times)
{
    DoubleWord scaled = (DoubleWord)reduced(numerator, fraction->modulus) << 63;
    DoubleWord quotient = (scaled + fraction->modulus - 1) / fraction->modulus;
    fraction->excess += 2 * (quotient * fraction->modulus - scaled) * times;
    return (uint64_t)quotient;
}

/* Gives what the term's doubled variable is to be multiplied by. */
static uint64_t add_term(Lowering *lw, Fraction *fraction, Term term)
{
    Range range = range_meet(type_here(lw, term.use)->range, RANGE_SMALL);
    int64_t low = range.low < 0 ? range.low : 0;
    uint64_t multiplier = share(fraction, term.factor, (uint64_t)range.high - (uint64_t)low);
    if (low)
        fraction->offset +=
            2 * (share(fraction, (__int128)term.factor * low, 1) - multiplier * (uint64_t)low);
    return multiplier;
}

static LLVMValueRef residue_of_terms(Path *p, LLVMValueRef twice, uint64_t modulus, size_t count,
                                     const Term *terms)
{
    Lowering *lw = p->lw;
    Fraction fraction = {.modulus = modulus};
    uint64_t multipliers[2];
    for (size_t i = 0; i < count; i++)
        multipliers[i] = add_term(lw, &fraction, terms[i]);
    if (fraction.excess > UINT64_MAX)
        return NULL;
    LLVMValueRef sum = constant(lw, fraction.offset);
    for (size_t i = count; i--;) {
        bool is_whole = terms[i].use == &p->inst->uses.items[0];
        LLVMValueRef n = is_whole ? twice : value_as(lw, terms[i].use->value, REPR_INTEGER);
        sum = binary(lw, LLVMAdd, binary_by(lw, LLVMMul, n, multipliers[i]), sum);
    }
    note_rewrite(terms[0].use == &p->inst->uses.items[0] ? REWRITE_RESIDUE_BY_FRACTION
                                                         : REWRITE_RESIDUE_OF_TERMS,
                 p->inst);
    return upper_product(lw, sum, constant(lw, modulus));
}

LLVMValueRef residue_by_fraction(Path *p, LLVMValueRef twice, int64_t modulus)
{
    Term terms[2];
    size_t count = list_terms(p->inst, terms);
    LLVMValueRef residue = residue_of_terms(p, twice, (uint64_t)modulus, count, terms);
    return residue ? residue
                   : residue_of_terms(p, twice, (uint64_t)modulus, 1,
                                      &(Term){&p->inst->uses.items[0], 1});
}

/* The rewrites of single instructions, from which flat_records.c makes that of a function. */
#ifndef SETL_FLAT_FIELDS_H
#define SETL_FLAT_FIELDS_H

#include "codegen/opt/flat_records.h"

typedef struct {
    Inst *is_there;
    Inst *fields[RECORD_WIDTH_MAX];
    Inst *whole; /* if it is built once for all that need it */
} Loose;

/* What is to be done with an instruction. It is settled before any is changed. */
typedef struct {
    Layout layout; /* of the flat list that it works on */
    Loose *loose;  /* if it is */
    bool is_place; /* in a loose record */
    bool is_built_at_once;
} FlatRole;

typedef struct {
    Function *function;
    IrModule *module;
    FlatRole *roles; /* by id */
    uint32_t role_count;
    RecordUse **uses; /* by id, for each operand; NULL where none is loose or goes into a list */
} FlatRewriter;

FlatRole flat_role_of(const FlatRewriter *r, const Inst *value);
Inst *spot_of_use(Inst *user, size_t index);
Inst *new_like_before(Inst *next, Op op, const Type *type, const Inst *model);
void add_typed_use(Inst *user, Inst *value, const Type *type);
Inst *build_record(const FlatRewriter *r, Inst *next, const Inst *model, const Loose *loose,
                   const Type *type);
void give_whole_record(const FlatRewriter *r, Inst *user, size_t index);
void work_on_flat_list(const FlatRewriter *r, Inst *inst, FlatRole role);
void select_field(const FlatRewriter *r, Inst *selection);
void update_field(const FlatRewriter *r, Inst *update, FlatRole role);
void test_loose_for_om(const FlatRewriter *r, Inst *test, size_t index);
void begin_loose_phis(const FlatRewriter *r, Inst *phi, Loose *loose);
void finish_loose_phis(const FlatRewriter *r, Inst *phi, const Loose *loose);

#endif

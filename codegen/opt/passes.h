/* The passes over the IR, a file each. codegen.c says in which order they run. */
#ifndef SETL_PASSES_H
#define SETL_PASSES_H

#include "codegen/analysis/call_graph.h"
#include "codegen/builtins/effects.h"
#include "codegen/ir/cfg.h"
#include "codegen/ir/rewrites.h"

/* Passes that every program needs. */
void split_routines(IrModule *module);
void place_globals(IrModule *module);
void build_first_ssa(Function *function);
void build_ssa(Function *function);
void tidy_flow(Function *function);
void tidy_and_compact(Function *function); /* whose blocks are analysed; see ir_compact */
void remove_dead_code(Function *function);
void update_in_place(Function *function);
void tabulate_cases(Function *function);
void number_cases(Function *function);
void choose_owned_parameters(IrModule *module);
void place_ownership(Function *function);
void budget_optimisation(IrModule *module);

/* Passes that optimise. Those after infer_types rely on the types that it left. */
void inline_calls(IrModule *module);
void inline_unrolled_calls(IrModule *module); /* of routines that have since lost their loops */
void inline_split_routines(IrModule *module); /* where little is left of them */
void spell_out_heads(Function *function);
void inline_with_closures(IrModule *module);
void call_values_plainly(IrModule *module); /* what is left of that where nothing is inlined */
void keep_records_in_registers(IrModule *module);
void split_tuple_phis(Function *function); /* each that joins only literals, whatever its uses */
void simplify(Function *function);
Inst *constant_of_type(IrModule *module, const Type *type); /* its one value, or NULL */
void spread_constant_globals(IrModule *module);
void dispatch_on_input(Function *function);
void copy_for_sizes(IrModule *module);
void specialise_calls(IrModule *module);
void share_common_values(Function *function);
void reuse_stored_values(Function *function);
void unroll_short_sets(Function *function);
void spell_out_literals(Function *function);
void combine_idioms(Function *function);
void reduce_under_moduli(Function *function);
void unite_walks(Function *function);
void sift_walks(Function *function);
void join_bit_tests(Function *function);
void fuse_queries(Function *function); /* the first step of the next */
void end_when_found(Function *function);
void fuse_collections(Function *function);
void count_formers(Function *function);
void forget_counts(Function *function);
void unroll_loops(Function *function);
void drop_preparations(Function *function); /* of walks that have been unrolled */
void join_literals(Function *function);
void join_pieces(Function *function);
void sink_containers(Function *function);
void compare_rough_norms(Function *function);
void mark_added_powers(Function *function);
void make_records_of_slices(Function *function);
void fill_by_appending(Function *function);
void reserve_room(Function *function);
void move_algebra_into_formers(Function *function);
void gather_members(Function *function);
void hoist_look_ups(Function *function);
void skip_sorting(Function *function);
void search_unsorted(Function *function); /* once it is known which sets are maps */
void walk_entries(IrModule *module);
void walk_entries_partly(Function *function); /* as the first step of the next */
void walk_slots(Function *function);
void peel_first_rounds(Function *function);
void follow_up_peeling(Function *function);
void split_real_phis(Function *function);
void version_loops(Function *function);
void type_stretches(Function *function);
void drop_bounds_checks(Function *function);
void flatten_records(IrModule *module);
void propose_layouts(IrModule *module);
void make_map_literals(IrModule *module);
void loosen_sets(IrModule *module);
void make_probes(Function *function);
void gather_selections(Function *function);
void dismantle_records(Function *function);

/* version.c: puts a GUARD before a speculative instruction, which goes to `resume` if that fails.
 */
void guard_speculation(Inst *inst, Block *resume);

/* variables.c: turns into variables the phis of the marked blocks and of their successors, and the
 * values that marked blocks give to others. Then those blocks can be copied, and their edges
 * changed. */
void demote_to_variables(Function *function, const bool *is_marked);

#endif

/* Follows each tuple and its rows through one round of the loop. */
#include "codegen/analysis/loops.h"
#include "codegen/analysis/view_finder.h"
#include "codegen/builtins/effects.h"
#include "codegen/builtins/expected_layout.h"
#include "codegen/builtins/queries.h"

/* The values that are one tuple in a round. Only one with a fixed place can be a view. */
typedef struct Node Node;
struct Node {
    View view;
    Node *parent, *root;
    LIST(Node *) rows;
    uint32_t depth;
    bool has_fixed_place, is_carried, is_needed, has_layout;
    uint32_t sound_depth; /* of a root: its rows from this depth on may move or gain a holder */
};

typedef struct {
    LoopViews *result;
    const NaturalLoop *loop;
    Arena *arena;
    Node **nodes;           /* of the loop's values, as for the accesses */
    Node **containers;      /* likewise: of an access's first operand */
    Node **rows;            /* and of its element */
    LIST(Node *) invariant; /* roots */
    LIST(Node *) all;
} Finder;

static size_t slot_of(const Finder *f, const Inst *inst)
{
    return inst->id - f->result->first_id;
}

static Node *new_node(Finder *f, Node *parent, const Inst *source)
{
    Node *node = NEW(f->arena, Node);
    *node = (Node){.view = {.parent = parent ? &parent->view : NULL, .source = source},
                   .parent = parent,
                   .root = parent ? parent->root : node,
                   .depth = parent ? parent->depth + 1 : 0,
                   .has_fixed_place = true,
                   .sound_depth = UINT32_MAX};
    PUSH(f->arena, f->all, node);
    return node;
}

static bool is_text(const Type *type)
{
    return type_is(type, TY_STRING | TY_OM) && type_may_be(type, TY_STRING);
}

static Node *node_of(Finder *f, const Inst *value)
{
    if (!loop_is_invariant(f->loop, value))
        return f->nodes[slot_of(f, value)];
    if (!type_may_be(value->type, TY_ARRAY) && !is_text(value->type))
        return NULL;
    FOR_EACH (root, f->invariant)
        if (ir_same_value(root->view.source, value))
            return root;
    Node *root = new_node(f, NULL, value);
    PUSH(f->arena, f->invariant, root);
    return root;
}

static Node *row_of(Finder *f, Node *parent, const Inst *index)
{
    FOR_EACH (row, parent->rows)
        if (ir_same_value(row->view.source, index))
            return row;
    int times;
    Node *row = new_node(f, parent, index);
    row->has_fixed_place = parent->has_fixed_place && is_affine(f->loop, NULL, index, &times);
    PUSH(f->arena, parent->rows, row);
    return row;
}

static void spoil(const Node *node, uint32_t depth)
{
    if (node && node->root->is_carried && depth < node->root->sound_depth)
        node->root->sound_depth = depth;
}

static void escape(const Node *node)
{
    spoil(node, node ? node->depth : 0);
}

static bool only_looks(const Inst *inst, size_t index)
{
    if (inst->op == IR_KEEP || inst->op == IR_FIELD || inst->op == IR_TAKE_FIELD ||
        (inst->op == IR_PART && inst->records))
        return true;
    if (ir_may_index(inst, index))
        return false;
    return inst->op == IR_BUILTIN && !ir_consumes(inst, index) && !inst->uses.items[index].moves &&
           !type_may_be(inst->type, TY_TUPLE | TY_SET | TY_USER) &&
           !(builtins[inst->builtin].effects & FX_WRITES);
}

static void note_other_uses(Finder *f, const Inst *inst, size_t from)
{
    for (size_t i = from; i < inst->uses.count; i++)
        if (!loop_is_invariant(f->loop, ir_operand(inst, i)) && !only_looks(inst, i))
            escape(node_of(f, ir_operand(inst, i)));
}

static void note_access(Finder *f, const Inst *inst, Node *container, Layout layout)
{
    f->containers[slot_of(f, inst)] = container;
    View *view = &container->view;
    view->layout = !container->has_layout || view->layout == layout ? layout : LAYOUT_COUNT;
    container->has_layout = true;
    for (Node *node = container; node; node = node->parent)
        node->is_needed = true;
}

static bool has_sure_place(const Inst *inst)
{
    return ir_operand(inst, inst->uses.count - 1)->assumes;
}

static void visit_fetch(Finder *f, const Inst *inst, Node *container)
{
    bool gives_row = inst->op == IR_PLACE || type_may_be(inst->type, TY_TUPLE) ||
                     (is_text(inst->type) && !container->root->is_carried);
    note_access(f, inst, container, inst->op == IR_BUILTIN ? expected_layout(inst) : LAYOUT_WORDS);
    if (inst->uses.items[0].moves)
        escape(container);
    if (!gives_row)
        return;
    Node *row = f->rows[slot_of(f, inst)] = row_of(f, container, ir_operand(inst, 1));
    if (inst->op == IR_PLACE)
        return;
    f->nodes[slot_of(f, inst)] = row;
    if (inst->op == IR_BUILTIN && !inst->is_borrowed)
        escape(row);
}

static void visit_put(Finder *f, const Inst *put, Node *container)
{
    Node *row = row_of(f, container, ir_operand(put, 1));
    note_access(f, put, container, LAYOUT_WORDS);
    if (node_of(f, ir_operand(put, 2)) == row && put->uses.items[2].moves) {
        f->rows[slot_of(f, put)] = row;
        return;
    }
    escape(row);
    note_other_uses(f, put, 2);
}

static void visit_update(Finder *f, const Inst *inst, Node *container)
{
    f->nodes[slot_of(f, inst)] = container;
    container->view.is_written = true;
    if (inst->op == IR_PUT) {
        visit_put(f, inst, container);
    } else if (inst->builtin == BI_UNSHARE) {
        f->containers[slot_of(f, inst)] = container;
    } else {
        note_access(f, inst, container, expected_layout(inst));
        note_other_uses(f, inst, 1);
        if (builtin_has(inst->builtin, STORES))
            spoil(container, container->depth + 1);
    }
}

static bool is_fetch(const Inst *inst)
{
    return is_speculative_on_tuple(inst, SELECTS) || (inst->op == IR_PLACE && inst->assumes) ||
           (inst->op == IR_TAKE && has_sure_place(inst));
}

static bool is_update(const Inst *inst)
{
    return is_speculative_on_tuple(inst, STORES | APPENDS) ||
           (ir_is_builtin(inst, BI_UNSHARE) && inst->assumes) ||
           (inst->op == IR_PUT && has_sure_place(inst) &&
            !type_may_be(ir_operand_type(inst, 2), TY_OM));
}

/* A row whose index changes is not the same in the next round, so no phi of the header has one. */
static void visit_phi(Finder *f, const Inst *phi)
{
    Node *node = node_of(f, ir_operand(phi, 0));
    bool agree = node != NULL;
    FOR_EACH (use, phi->uses)
        agree &= node_of(f, use.value) == node && use.moves;
    if (agree)
        f->nodes[slot_of(f, phi)] = node;
    else
        note_other_uses(f, phi, 0);
}

static bool reads_character(const Inst *inst, const Node *string)
{
    bool is_indexed = ir_builtin_has(inst, SELECTS) && inst->uses.count == 2 &&
                      type_is(ir_operand_type(inst, 1), TY_INTEGER | TY_OM);
    return (is_indexed || is_walked(inst)) && !string->root->is_carried && !inst->is_cold &&
           is_text(type_of_view(&string->view));
}

/* Flat records are no rows. Any other layout may have rows, which their fields are deep inside. */
static void visit_on_records(Finder *f, const Inst *inst, Node *list)
{
    note_access(f, inst, list, (Layout)inst->records);
    note_other_uses(f, inst, 1);
    spoil(list, list->depth + 1);
    if (!is_fetch(inst)) {
        f->nodes[slot_of(f, inst)] = list;
        list->view.is_written = true;
    } else if (inst->uses.items[0].moves) {
        escape(list);
    }
}

static bool keeps_records_in_place(const Inst *inst, const Node *list)
{
    bool is_sure_put =
        inst->op == IR_PUT && has_sure_place(inst) && ir_is_word(ir_operand(inst, 2), SETL_TRUE);
    bool updates = inst->op == IR_PUT ? is_sure_put : is_update(inst);
    return is_fetch(inst) || (list->root->is_carried && updates && inst->uses.items[0].moves);
}

static void visit(Finder *f, const Inst *inst)
{
    Node *container = inst->uses.count ? node_of(f, ir_operand(inst, 0)) : NULL;
    bool is_on_records = container && inst->records && keeps_records_in_place(inst, container);
    if (inst->records && inst->op == IR_PUT && !is_on_records)
        container = NULL; /* it is no plain update */
    if (inst->op == IR_PHI)
        visit_phi(f, inst);
    else if (is_on_records)
        visit_on_records(f, inst, container);
    else if (container && reads_character(inst, container))
        note_access(f, inst, container, LAYOUT_COUNT);
    else if (container && is_fetch(inst))
        visit_fetch(f, inst, container);
    else if (container && container->root->is_carried && is_update(inst) &&
             inst->uses.items[0].moves)
        visit_update(f, inst, container);
    else if (container && !container->root->is_carried && is_walked(inst) &&
             type_is(ir_operand_type(inst, 0), TY_TUPLE))
        note_access(f, inst, container, expected_layout(inst));
    else
        note_other_uses(f, inst, 0);
}

static void follow_round(Finder *f)
{
    const Block *header = f->loop->header;
    FOR_EACH_PHI (phi, header)
        if (type_may_be(phi->type, TY_ARRAY))
            (f->nodes[slot_of(f, phi)] = new_node(f, NULL, phi))->is_carried = true;
    FOR_EACH (block, f->loop->blocks)
        for (const Inst *inst = block == header ? ir_first_after_phis(header) : block->first; inst;
             inst = inst->next)
            visit(f, inst);
    FOR_EACH_PHI (phi, header)
        FOR_EACH (use, phi->uses) {
            Node *start = f->nodes[slot_of(f, phi)];
            if (cfg_loop_has(f->loop, header->predecessors.items[use_at]) &&
                (node_of(f, use.value) != start || !use.moves)) {
                escape(start);
                escape(node_of(f, use.value));
            }
        }
}

static const View *view_of(const Node *node)
{
    bool is_view =
        node && node->is_needed && node->has_fixed_place && node->depth < node->root->sound_depth;
    return is_view ? &node->view : NULL;
}

static void publish(Finder *f)
{
    LoopViews *result = f->result;
    FOR_EACH (node, f->all)
        if (view_of(node)) {
            node->view.number = result->views.count;
            node->view.is_text = is_text(type_of_view(&node->view));
            PUSH(f->arena, result->views, &node->view);
        }
    for (size_t i = 0; i < result->id_count; i++)
        result->accesses[i] =
            (Access){.container = view_of(f->containers[i]), .row = view_of(f->rows[i])};
}

/* Two rows may be one, so what lengthens any member of a family may lengthen them all. */
static void note_growth(const Finder *f)
{
    FOR_EACH (block, f->loop->blocks)
        FOR_EACH_INST (inst, block) {
            const Node *container = f->containers[slot_of(f, inst)];
            if (!container || !ir_builtin_has(inst, STORES | APPENDS) || inst->is_in_range)
                continue;
            bool stays = ir_builtin_has(inst, STORES) && access_entry(f->result, inst)->is_settled;
            FOR_EACH (node, f->all)
                if (node->root == container->root && node->depth == container->depth) {
                    node->view.may_grow = true;
                    node->view.may_grow_if_raw |= !stays;
                }
        }
}

/* False if the region holds another loop. */
static bool list_region(LoopViews *views, const Block *block, Arena *arena)
{
    PUSH(arena, views->region, (Block *)block);
    for (const Block *child = block->first_dominated; child; child = child->next_dominated)
        if (cfg_is_cycle_head(child) || !list_region(views, child, arena))
            return false;
    return true;
}

static bool is_typed_loop(const Block *header)
{
    const NaturalLoop *loop = header->loop;
    if (!loop || loop->header != header || loop->has_inner || header->function->is_irreducible ||
        !loop_entry(loop))
        return false;
    FOR_EACH (block, loop->blocks)
        if (block->last->op == IR_GUARD && !cfg_loop_has(loop, block->successors[1]))
            return true;
    return false;
}

static bool gains_from_raw_version(const LoopViews *views)
{
    FOR_EACH (view, views->views)
        if (view->layout != LAYOUT_WORDS && view->layout != LAYOUT_COUNT)
            return true;
    return views->sweeps.count > 1;
}

const LoopViews *find_views(const Block *header, Arena *arena)
{
    if (!is_typed_loop(header))
        return NULL;
    const NaturalLoop *loop = header->loop;
    LoopViews *views = NEW(arena, LoopViews);
    views->loop = loop;
    views->place = ir_first_after_phis(header);
    while (!views->place->site && views->place->next)
        views->place = views->place->next;
    if (views->place->op == IR_GUARD)
        views->place = header->successors[0]->first;
    views->first_id = header->first->id;
    views->id_count = loop->blocks.items[loop->blocks.count - 1]->last->id + 1 - views->first_id;
    views->accesses = NEW_ARRAY(arena, Access, views->id_count);
    Finder f = {views,
                loop,
                arena,
                NEW_ARRAY(arena, Node *, views->id_count),
                NEW_ARRAY(arena, Node *, views->id_count),
                .rows = NEW_ARRAY(arena, Node *, views->id_count)};
    follow_round(&f);
    publish(&f);
    bool has_restarts = find_restarts(views, arena);
    find_set_walk(views);
    if ((!views->views.count && !has_restarts && !views->set_walk.more) ||
        !list_region(views, header, arena))
        return NULL;
    find_sweeps(views, arena);
    find_matrices(views, arena);
    note_growth(&f);
    find_raw_types(views);
    find_recurrence(views);
    views->has_raw_version = has_restarts || gains_from_raw_version(views);
    return views;
}

const Type *type_of_view(const View *view)
{
    return view->parent ? type_with_om(type_item(type_of_view(view->parent))) : view->source->type;
}

Access access_of(const LoopViews *views, const Inst *inst)
{
    return inst->id - views->first_id < views->id_count ? *access_entry(views, inst) : (Access){0};
}

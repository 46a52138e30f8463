#include "codegen/analysis/flows.h"

#include "codegen/builtins/descriptor.h"
#include "codegen/builtins/pieces.h"

typedef struct {
    Flow leader; /* 0 for the leader itself */
    Flow inner;
} Node;

/* Each is 0 until it is needed. Those of values are by id. */
typedef struct {
    Flow *values, *parameters, *results;
    uint32_t value_count;
} FunctionFlows;

struct Flows {
    Arena *scratch;
    LIST(Node) nodes;
    FunctionFlows *functions;
    Flow *globals;
    bool is_complete;
};

static Flow leader_of(Flows *flows, Flow flow)
{
    Node *nodes = flows->nodes.items;
    while (nodes[flow].leader) {
        if (nodes[nodes[flow].leader].leader)
            nodes[flow].leader = nodes[nodes[flow].leader].leader;
        flow = nodes[flow].leader;
    }
    return flow;
}

static void unify(Flows *flows, Flow a, Flow b)
{
    Node *nodes = flows->nodes.items;
    while (a && b && (a = leader_of(flows, a)) != (b = leader_of(flows, b))) {
        Flow own_inner = nodes[a].inner, other_inner = nodes[b].inner;
        nodes[b].leader = a;
        nodes[a].inner = own_inner ? own_inner : other_inner;
        a = own_inner;
        b = other_inner;
    }
}

static Flow new_flow(Flows *flows)
{
    if (flows->is_complete)
        return 0;
    PUSH(flows->scratch, flows->nodes, (Node){0});
    return flows->nodes.count - 1;
}

static Flow flow_in(Flows *flows, Flow *slot)
{
    if (!*slot)
        *slot = new_flow(flows);
    return leader_of(flows, *slot);
}

Flow flow_inside(Flows *flows, Flow flow)
{
    if (!flow)
        return 0;
    flow = leader_of(flows, flow);
    if (!flows->nodes.items[flow].inner) {
        Flow inner = new_flow(flows);
        flows->nodes.items[flow].inner = inner;
    }
    return leader_of(flows, flows->nodes.items[flow].inner);
}

Flow flow_of(Flows *flows, const Inst *value)
{
    if (ir_is_constant(value) || !value->block || !type_may_be(value->type, TY_TUPLE | TY_SET))
        return 0;
    FunctionFlows *own = &flows->functions[value->block->function->id];
    return value->id < own->value_count ? flow_in(flows, &own->values[value->id]) : 0;
}

static bool gives_element(const Inst *inst)
{
    return ir_builtin_has(inst, SELECTS) || inst->op == IR_ITEM || inst->op == IR_ENTRY ||
           inst->op == IR_TAKE || inst->op == IR_FIELD || inst->op == IR_TAKE_FIELD ||
           ir_is_builtin(inst, BI_COMPONENT) || ir_is_builtin(inst, BI_FROMB) ||
           ir_is_builtin(inst, BI_FROME) || ir_is_builtin(inst, BI_FROM) ||
           ir_is_builtin(inst, BI_ARB) || ir_is_builtin(inst, BI_LAST_MEMBER);
}

static bool gives_parts_of_pairs(const Inst *inst)
{
    return ir_is_builtin(inst, BI_DOMAIN) || ir_is_builtin(inst, BI_RANGE);
}

static bool is_item_of_join(const Inst *join, size_t index)
{
    PlannedPiece pieces[PIECES_MAX];
    for (size_t i = 0, count = read_plan(join, pieces); i < count; i++)
        if (index >= pieces[i].source && index < pieces[i].source + pieces[i].item_count)
            return true;
    return false;
}

static bool is_element_given(const Inst *inst, size_t index)
{
    if (ir_is_builtin(inst, BI_JOIN_TUPLES))
        return is_item_of_join(inst, index);
    return inst->op == IR_TUPLE || inst->op == IR_PROBE || inst->op == IR_NEW_SET ||
           (index && (inst->op == IR_PUT || ir_builtin_has(inst, STORES | APPENDS)));
}

/* Does it work on the items of its container's elements: of pairs, or of flat records? */
static bool reaches_into_elements(const Inst *inst)
{
    bool is_keyed = ir_builtin_has(inst, SELECTS | STORES) || inst->op == IR_ENTRY ||
                    inst->op == IR_TAKE || inst->op == IR_PUT;
    return inst->records || (is_keyed && type_is(ir_operand_type(inst, 0), TY_SET | TY_OM));
}

static Flow elements_of(Flows *flows, const Inst *container, const Inst *access)
{
    Flow inner = flow_inside(flows, flow_of(flows, container));
    return reaches_into_elements(access) ? flow_inside(flows, inner) : inner;
}

static bool may_hand_on(const Inst *user, size_t index)
{
    uint32_t given = type_item(ir_operand_type(user, index))->kinds & ~TY_OM;
    return !given || !type_is(user->type, TY_TUPLE) || type_may_be(type_item(user->type), given);
}

/* What a task notes is only sent away, so the values on one log need not agree in their layouts. */
static bool is_noted(const Inst *user, size_t index)
{
    return ir_is_builtin(user, BI_TASK_NOTE) || (user->logs && index);
}

static bool is_list_of_integers(const Type *type)
{
    return type_is(type, TY_TUPLE | TY_OM) && type_is(type_item(type), TY_INTEGER | TY_OM);
}

/* Two tuples are compared fastest if they have one layout. */
static Flow flow_compared_with(Flows *flows, const Inst *user, size_t index)
{
    const Type *other = ir_operand_type(user, !index);
    Flow flow = flow_of(flows, ir_operand(user, !index));
    if (!ir_is_membership(user))
        return is_list_of_integers(other) ? flow : 0;
    return !index && is_list_of_integers(type_item(other)) ? flow_inside(flows, flow) : 0;
}

Flow flow_from(Flows *flows, const Inst *user, size_t index)
{
    if (user->op == IR_CALL)
        return flow_in(flows, &flows->functions[user->callee->id].parameters[index]);
    if ((ir_is_builtin(user, BI_EQUAL) || ir_is_builtin(user, BI_NOT_EQUAL) ||
         ir_is_membership(user)) &&
        is_list_of_integers(ir_operand_type(user, index)))
        return flow_compared_with(flows, user, index);
    if (user->op == IR_RETURN)
        return flow_in(flows, &flows->functions[user->block->function->id].results[index]);
    if (ir_op_has(user, OP_WRITES_SLOT))
        return flow_in(flows, &flows->globals[user->index]);
    if (gives_element(user) || user->op == IR_RESULT || is_noted(user, index) ||
        gives_parts_of_pairs(user) ||
        (index && (ir_is_builtin(user, BI_WITH_PAIRS) || ir_is_builtin(user, BI_LESS))))
        return 0;
    if (is_element_given(user, index))
        return elements_of(flows, user, user);
    return user->op == IR_PHI || may_hand_on(user, index) ? flow_of(flows, user) : 0;
}

/* Where the value comes from, unless that is just its operands. */
static Flow source_of(Flows *flows, const Inst *inst)
{
    const Inst *call = inst->op == IR_RESULT ? ir_operand(inst, 0) : inst;
    if (call->op == IR_CALL)
        return flow_in(flows,
                       &flows->functions[call->callee->id].results[call == inst ? 0 : inst->index]);
    if (inst->op == IR_PARAMETER)
        return flow_in(flows, &flows->functions[inst->block->function->id].parameters[inst->index]);
    if (ir_op_has(inst, OP_READS_SLOT))
        return flow_in(flows, &flows->globals[inst->index]);
    return gives_element(inst) ? elements_of(flows, ir_operand(inst, 0), inst) : 0;
}

static void follow(Flows *flows, const Inst *inst)
{
    FOR_EACH (use, inst->uses)
        if (type_may_be(use.value->type, TY_TUPLE | TY_SET)) {
            Flow given = flow_of(flows, use.value);
            unify(flows, given, flow_from(flows, inst, use_at));
        }
    Flow own = flow_of(flows, inst);
    if (own)
        unify(flows, own, source_of(flows, inst));
    if (own && gives_parts_of_pairs(inst)) {
        Flow pairs = flow_inside(flows, flow_of(flows, ir_operand(inst, 0)));
        Flow parts = flow_inside(flows, pairs);
        unify(flows, flow_inside(flows, own), parts);
    }
}

Flows *find_flows(IrModule *module)
{
    Arena *scratch = module->scratch;
    Flows *flows = NEW(scratch, Flows);
    *flows =
        (Flows){scratch, .functions = NEW_ARRAY(scratch, FunctionFlows, module->functions.count),
                .globals = NEW_ARRAY(scratch, Flow, module->globals.count)};
    new_flow(flows); /* which stands for none */
    FOR_EACH (function, module->functions)
        flows->functions[function->id] = (FunctionFlows){
            NEW_ARRAY(scratch, Flow, function->inst_count),
            NEW_ARRAY(scratch, Flow, function->parameters.count),
            NEW_ARRAY(scratch, Flow, function->results.count), function->inst_count};
    FOR_EACH (function, module->functions)
        FOR_EACH (block, function->blocks)
            FOR_EACH_INST (inst, block)
                follow(flows, inst);
    flows->is_complete = true;
    return flows;
}

size_t flow_count(const Flows *flows)
{
    return flows->nodes.count;
}

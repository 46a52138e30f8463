/* `{[k, v], [l, w]}` makes a map at once, and no pairs, if it is used as one or is written like a
 * record. That is valid if nothing else uses the pairs, since a map is the set of its pairs. */
#include "codegen/opt/passes.h"
#include "codegen/opt/set_uses.h"

static bool is_own_pair(const Inst *set, const Inst *member, const uint32_t *use_counts)
{
    return member->op == IR_TUPLE && member->uses.count == 2 && !member->records &&
           use_counts[member->id] == 1 && member->block->loop == set->block->loop;
}

static bool is_of_pairs(const Inst *set, const uint32_t *use_counts)
{
    FOR_EACH (member, set->uses)
        if (!is_own_pair(set, member.value, use_counts) &&
            !(ir_is_constant(member.value) && member.type->width == 2))
            return false;
    return set->uses.count;
}

static bool is_like_a_record(const Inst *set)
{
    size_t length;
    return set->uses.count > 1 &&
           type_constant_text(type_part(ir_operand_type(set, 0), 0), &length);
}

static void find_literals(const Function *function, InstList *literals)
{
    const uint32_t *use_counts = NULL;
    FOR_EACH (block, function->blocks)
        FOR_EACH_INST (inst, block) {
            if (inst->op != IR_NEW_SET)
                continue;
            use_counts = use_counts ? use_counts : ir_count_uses(function);
            if (is_of_pairs(inst, use_counts))
                PUSH(function->module->scratch, *literals, inst);
        }
}

/* The runtime takes the pair apart, unless its type gives both items. */
static void add_constant_pair(Inst *set, Inst *pair)
{
    Function *function = set->block->function;
    Inst *key = constant_of_type(function->module, type_part(pair->type, 0));
    Inst *value = constant_of_type(function->module, type_part(pair->type, 1));
    size_t length;
    const char *name = type_constant_text(type_part(pair->type, 0), &length);
    key = name ? ir_string(function->module, name, length) : key;
    ir_add_operand(function, set, key && value ? key : pair);
    ir_add_operand(function, set, key && value ? value : ir_word(function->module, SETL_ABSENT));
}

static void take_items_of_pairs(Inst *set)
{
    Function *function = set->block->function;
    const Inst members = *set;
    note_rewrite(REWRITE_START_AS_MAP, set);
    set->op = IR_BUILTIN;
    set->builtin = BI_SET_OF_PAIRS;
    set->index = 0;
    memset(&set->uses, 0, sizeof set->uses);
    FOR_EACH (pair, members.uses) {
        if (ir_is_constant(pair.value)) {
            add_constant_pair(set, pair.value);
            continue;
        }
        FOR_EACH (item, pair.value->uses) {
            ir_add_operand(function, set, item.value);
            set->uses.items[set->uses.count - 1].type = item.type;
        }
        ir_remove(pair.value);
    }
}

void make_map_literals(IrModule *module)
{
    InstList literals = {0};
    FOR_EACH (function, module->functions)
        find_literals(function, &literals);
    if (!literals.count)
        return;
    Flows *flows = find_flows(module);
    const bool *is_map = find_flows_of_maps(module, flows);
    FOR_EACH (set, literals)
        if (is_like_a_record(set) || is_map[flow_of(flows, set)])
            take_items_of_pairs(set);
}

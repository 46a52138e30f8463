/* Wording the faults of operands. */
#include "runtime/value/fault.h"

#include "runtime/core/report.h"
#include "runtime/core/unwind.h"
#include "runtime/value/hooks.h"

static void report_operand(Value operand)
{
    const char *kind = setl_kind_phrase(operand);
    /* A user's kind does not show in the value's text, and is what makes the operand unfit. */
    setl_report_operand(setl_kind(operand) == KIND_USER ? kind : setl_brief(operand), kind);
}

void setl_fault_operand(int index, Value operand, const char *complaint, ...)
{
    setl_fault_begin(index);
    report_operand(operand);
    setl_report_add(", but ");
    va_list arguments;
    va_start(arguments, complaint);
    setl_report_add_list(complaint, arguments);
    va_end(arguments);
    setl_fault_finish();
}

static void report_described(Value v)
{
    if (v == SETL_OM)
        setl_report_add("om");
    else
        setl_report_add("%s (%s)", setl_brief(v), setl_kind_phrase(v));
}

void setl_fault_operands(const char *operation, Value left, Value right)
{
    int marked = left == SETL_OM ? 0 : right == SETL_OM ? 1 : WHOLE_OPERATION;
    setl_fault_begin(marked);
    if (marked != WHOLE_OPERATION) {
        report_operand(SETL_OM);
        setl_report_add(", and ");
    }
    setl_report_add("`%s` does not apply to ", operation);
    report_described(left);
    setl_report_add(" and ");
    report_described(right);
    setl_fault_finish();
}

#include "codegen/builtins/subject.h"

const Descriptors *const descriptor_subjects[] = {
    &arithmetic_descriptors, &logic_descriptors, &selection_descriptors, &collection_descriptors,
    &scan_descriptors,       &query_descriptors, &task_descriptors,      NULL};

const Descriptor *descriptor_of(BuiltinId builtin)
{
    static const Descriptor only_its_row;
    for (const Descriptors *const *subject = descriptor_subjects; *subject; subject++)
        if ((**subject)[builtin])
            return (**subject)[builtin];
    return &only_its_row;
}

#include "codegen/builtins/subject.h"

const Descriptor *descriptor_of(BuiltinId builtin)
{
    static const Descriptors *const subjects[] = {&arithmetic_descriptors, &logic_descriptors,
                                                  &selection_descriptors, &collection_descriptors};
    static const Descriptor only_its_row;
    for (size_t i = 0; i < COUNT_OF(subjects); i++)
        if ((*subjects[i])[builtin])
            return (*subjects[i])[builtin];
    return &only_its_row;
}

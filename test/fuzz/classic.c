/* A libFuzzer target for the classic dialect, from source to verified IR. */
#include "test/fuzz/compile.h"
#include "test/fuzz/mutate.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_compile(data, size, DIALECT_CLASSIC);
    return 0;
}

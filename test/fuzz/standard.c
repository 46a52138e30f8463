/* A libFuzzer target for the standard dialect, from source to verified IR. The dialect is detected,
 * so that is covered too. */
#include "test/fuzz/compile.h"
#include "test/fuzz/mutate.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    fuzz_compile(data, size, DIALECT_DETECT);
    return 0;
}

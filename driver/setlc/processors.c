/* LLVM's C interface cannot say whether it knows a processor, and aborts on one that it does not.
 */
#include "driver/setlc/processors.h"

#include <stdbool.h>
#include <string.h>

/* Each name is followed by a blank. */
static const char known_to_llvm[] =
    "native x86-64 x86-64-v2 x86-64-v3 x86-64-v4 nocona core2 penryn bonnell atom silvermont "
    "slm goldmont goldmont-plus tremont nehalem corei7 westmere sandybridge corei7-avx "
    "ivybridge core-avx-i haswell core-avx2 broadwell skylake skylake-avx512 skx cascadelake "
    "cooperlake cannonlake icelake-client rocketlake icelake-server tigerlake sapphirerapids "
    "alderlake raptorlake meteorlake arrowlake arrowlake-s lunarlake gracemont pantherlake "
    "sierraforest grandridge graniterapids graniterapids-d emeraldrapids clearwaterforest knl "
    "knm k8 athlon64 athlon-fx opteron k8-sse3 athlon64-sse3 opteron-sse3 amdfam10 barcelona "
    "btver1 btver2 bdver1 bdver2 bdver3 bdver4 znver1 znver2 znver3 znver4 znver5 ";

/* Those of VIA and Zhaoxin, which all run code for the first level. */
static const char known_only_to_gcc[] =
    "eden-x2 eden-x4 nano nano-1000 nano-2000 nano-3000 nano-x2 nano-x4 lujiazui yongfeng "
    "shijidadao ";

static bool is_among(const char *name, const char *names)
{
    for (size_t length; *names; names += length + 1) {
        length = strcspn(names, " ");
        if (strlen(name) == length && memcmp(name, names, length) == 0)
            return true;
    }
    return false;
}

const char *processor_named(const char *name)
{
    if (is_among(name, known_to_llvm))
        return name;
    return is_among(name, known_only_to_gcc) ? "x86-64" : NULL;
}

/* What a loader of position-independent code must know of the processor. */
#ifndef SETL_ARCH_LINKING_H
#define SETL_ARCH_LINKING_H

#include <elf.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum { STUB_BYTES = 8 };

typedef enum { REFERS_UNKNOWN, REFERS_TO_SYMBOL, REFERS_TO_ENTRY, REFERS_TO_CALLEE } Referent;

/* An entry holds a symbol's address. A callee that is out of reach is called by way of a stub. */
typedef struct {
    Referent referent;
    bool is_absolute, is_wide; /* else relative to its place, and of 32 bits */
} RelocationSort;

static inline RelocationSort setl_relocation_sort(size_t type)
{
    switch (type) {
    case R_X86_64_64:
    case R_X86_64_PC64:
        return (RelocationSort){REFERS_TO_SYMBOL, type == R_X86_64_64, .is_wide = true};
    case R_X86_64_PC32:
        return (RelocationSort){.referent = REFERS_TO_SYMBOL};
    case R_X86_64_PLT32:
        return (RelocationSort){.referent = REFERS_TO_CALLEE};
    case R_X86_64_GOTPCREL:
    case R_X86_64_GOTPCRELX:
    case R_X86_64_REX_GOTPCRELX:
        return (RelocationSort){.referent = REFERS_TO_ENTRY};
    default:
        return (RelocationSort){.referent = REFERS_UNKNOWN};
    }
}

/* `jmp *entry(%rip)` */
static inline void setl_write_stub(char *stub, const void *entry)
{
    static const uint8_t jump[] = {0xff, 0x25};
    int32_t distance = (int32_t)((const char *)entry - (stub + sizeof jump + sizeof distance));
    memcpy(mempcpy(stub, jump, sizeof jump), &distance, sizeof distance);
}

#endif

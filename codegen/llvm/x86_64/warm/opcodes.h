/* The instructions that nodes name by their `opcode`.
 *
 * The operands of an N_MACHINE are in the order of Intel's manuals. The last may be in memory, or
 * the second of three. */
#ifndef SETL_WARM_OPCODES_H
#define SETL_WARM_OPCODES_H

#include "codegen/llvm/x86_64/assembler/encoding.h"

enum {
    TAKES_BYTE = 1 << OPCODE_BITS,    /* the node's `number` follows */
    RESULT_IS_OTHER = TAKES_BYTE * 2, /* it stands where an operand in memory would */
    READS_PAST_REAL = TAKES_BYTE * 4, /* so it would have to wait for one that was just stored */

    ON_REAL = VEX | PREFIX_F2 | ESCAPE,
    ON_BYTES = VEX | PREFIX_66 | ESCAPE,
    ON_LANES = VEX_LONG | PREFIX_66 | ESCAPE,
    ON_LANES_38 = VEX_LONG | PREFIX_66 | ESCAPE_38,
    ON_LANES_3A = VEX_LONG | PREFIX_66 | ESCAPE_3A | TAKES_BYTE,
};

/* These go with ON_REAL or ON_LANES; the bitwise ones with ON_BYTES or ON_LANES. */
enum {
    VMOV_LOAD = 0x10,
    VMOV_STORE = 0x11,
    VSQRT = 0x51,
    VADD = 0x58,
    VMUL = 0x59,
    VSUB = 0x5c,
    VDIV = 0x5e,
    VCMP = 0xc2 | TAKES_BYTE,
    VAND = 0x54,
    VOR = 0x56,
    VXOR = 0x57,
};

enum {
    POPCNT = WIDE | PREFIX_F3 | ESCAPE | 0xb8,
    TZCNT = WIDE | PREFIX_F3 | ESCAPE | 0xbc,
    LZCNT = WIDE | PREFIX_F3 | ESCAPE | 0xbd,
    RORX = VEX | WIDE | PREFIX_F2 | ESCAPE_3A | 0xf0 | TAKES_BYTE,

    /* For an N_WIDE, these go on from the opcode F7. */
    WIDE_MUL = 4,
    WIDE_IMUL,
    WIDE_DIV,
    WIDE_IDIV,

    VMOVQ_IN = ON_BYTES | WIDE | 0x6e,
    VMOVQ_OUT = ON_BYTES | WIDE | 0x7e | RESULT_IS_OTHER,
    VMOVD_STORE = ON_BYTES | 0x7e,
    VCVTSI2SD = ON_REAL | WIDE | 0x2a,
    VCVTTSD2SI = ON_REAL | WIDE | 0x2c,
    VUCOMISD = ON_BYTES | 0x2e,
    VBLENDV_REAL = VEX | PREFIX_66 | ESCAPE_3A | 0x4b | READS_PAST_REAL,

    VPBROADCASTB = VEX | PREFIX_66 | ESCAPE_38 | 0x78,
    VPCMPEQB = ON_BYTES | 0x74,
    VPMOVMSKB = ON_BYTES | 0xd7,

    VPBROADCASTQ = ON_LANES_38 | 0x59,
    VPADDQ = ON_LANES | 0xd4,
    VPSUBQ = ON_LANES | 0xfb,
    VPMULUDQ = ON_LANES | 0xf4,
    VPMULDQ = ON_LANES_38 | 0x28,
    VPSRLVQ = ON_LANES_38 | WIDE | 0x45,
    VPSLLVQ = ON_LANES_38 | WIDE | 0x47,
    VPCMPEQQ = ON_LANES_38 | 0x29,
    VPCMPGTQ = ON_LANES_38 | 0x37,
    VPERMD = ON_LANES_38 | 0x36,
    VPSHUFB = ON_LANES_38 | 0x00,
    VPERMQ = ON_LANES_3A | WIDE | 0x00,
    VBLENDPD = ON_LANES_3A | 0x0d,
    VROUNDPD = ON_LANES_3A | 0x09,
    VBLENDVPD = VEX_LONG | PREFIX_66 | ESCAPE_3A | 0x4b,
    VMOVMSKPD = ON_LANES | 0x50,
    VPMOVSX = ON_LANES_38 | 0x20, /* with 2, 4 or 5 for lanes from 1, 2 or 4 bytes */
    VPMOVZX = ON_LANES_38 | 0x30,
};

static inline uint32_t x86_sign_extending(unsigned bytes)
{
    return WIDE | (bytes == 4 ? 0x63 : ESCAPE | (bytes == 2 ? 0xbf : 0xbe));
}

#endif

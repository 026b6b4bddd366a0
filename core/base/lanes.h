/* Choosing a vector width at run time.
 *
 * A file named *.simd.c is compiled once for each width, with LANES set. It names what it exports
 * with SIMD(name); a header declares all variants with SIMD_DECLARE, and callers choose one with
 * SIMD_PICK. */
#pragma once

#include <stddef.h>

/* Arrays that vectors run over are padded to a multiple of this, whatever the width in use. */
enum { MAX_LANES = 8 };

static inline size_t padded(size_t count) {
    return (count + MAX_LANES - 1) / MAX_LANES * MAX_LANES;
}

/* Widths are powers of two, from 2 up to this. */
unsigned lanes_widest(void);

#if defined(__x86_64__) && !defined(NARROWEST_ONLY)
#define SIMD_DECLARE(type, name) extern type name##_x2, name##_x4, name##_x8
#define SIMD_PICK(name, lanes) ((lanes) == 8 ? &name##_x8 : (lanes) == 4 ? &name##_x4 : &name##_x2)
#else
#define SIMD_DECLARE(type, name) extern type name##_x2
#define SIMD_PICK(name, lanes) ((void)(lanes), &name##_x2)
#endif

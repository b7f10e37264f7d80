#pragma once

// Compiles a hot loop for AVX2 as well, chosen when the program starts. There is no fused multiply-add in either
// version, so both give the same bits.
#if defined(__x86_64__) && defined(__linux__) && !defined(__SANITIZE_THREAD__) && !defined(__clang__)
#define QUESAT_VECTORISED __attribute__((target_clones("avx2", "default")))
#else
#define QUESAT_VECTORISED
#endif

//===- ClangPrelude.h - Clang 14 with LLVM's JSON.h -------------*- C++ -*-===//
#ifndef GTAC_TOOLS_CMAKE_CLANGPRELUDE_H
#define GTAC_TOOLS_CMAKE_CLANGPRELUDE_H

// Under C++20 it rejects that header for as long as std::vector is constexpr.

#include <string>
#pragma push_macro("_GLIBCXX20_CONSTEXPR")
#undef _GLIBCXX20_CONSTEXPR
#define _GLIBCXX20_CONSTEXPR
#define __fill_a1 __fill_bits
#include <vector>
#undef __fill_a1
#pragma pop_macro("_GLIBCXX20_CONSTEXPR")

// That one function was declared constexpr before, and so had to be renamed.
// This gives its old symbol a body.
inline void
gtacFillBits(std::_Bit_iterator first, std::_Bit_iterator last,
             const bool &value) asm("_ZSt9__fill_a1St13_Bit_iteratorS_RKb");
[[gnu::used]] inline void gtacFillBits(std::_Bit_iterator first,
                                       std::_Bit_iterator last,
                                       const bool &value) {
  std::__fill_bits(first, last, value);
}

#endif // GTAC_TOOLS_CMAKE_CLANGPRELUDE_H

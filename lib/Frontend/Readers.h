//===- Readers.h - Each format into the syntax tree -------------*- C++ -*-===//
#ifndef GTAC_LIB_FRONTEND_READERS_H
#define GTAC_LIB_FRONTEND_READERS_H

#include "Syntax.h"

namespace gtac {
/// Text to parse, which may have been decoded from part of a file.
struct Fragment {
  StringRef text;
  uint32_t base = 0;
  /// If not empty, how far past `base` each byte of the text, and its end, was.
  ArrayRef<uint32_t> offsets;

  static Fragment of(const SourceFile &file) { return {file.text, file.base}; }
  SourceRange getRange(size_t begin, size_t end) const {
    auto locate = [&](size_t at) {
      return base + (offsets.empty() ? static_cast<uint32_t>(at) : offsets[at]);
    };
    return {locate(begin), locate(end)};
  }
};

/// What the readers share. Names in the tree point into the text or the
/// builder.
struct Reader {
  SourceManager &sources;
  DiagnosticEngine &diags;
  syntax::Builder &builder;
};

void readTChecker(const SourceFile &source, Reader reader, syntax::File &into);
} // namespace gtac

#endif // GTAC_LIB_FRONTEND_READERS_H

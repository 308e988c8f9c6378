//===- Emit.h - A module in the formats of other tools ----------*- C++ -*-===//
#ifndef GTAC_EMIT_EMIT_H
#define GTAC_EMIT_EMIT_H

#include "gtac/IR/Module.h"
#include "gtac/Support/Inexpressible.h"

namespace gtac {
// A writer takes a module that passes have lowered to what its format has, and
// throws Inexpressible at anything else.

/// With `hasFutureClocks`, in TEMPORA's dialect.
void emitTChecker(raw_ostream &os, const Module &module, bool hasFutureClocks);
void emitUppaalXml(raw_ostream &os, const Module &module);
void emitXta(raw_ostream &os, const Module &module);
/// Takes any module.
void emitDot(raw_ostream &os, const Module &module);

/// A DOT string that shows these lines as they are, flush left.
std::string quoteDot(ArrayRef<std::string> lines);
} // namespace gtac

#endif // GTAC_EMIT_EMIT_H

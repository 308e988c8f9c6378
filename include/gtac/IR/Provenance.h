//===- Provenance.h - What traces and certificates share --------*- C++ -*-===//
#ifndef GTAC_IR_PROVENANCE_H
#define GTAC_IR_PROVENANCE_H

#include "gtac/IR/Module.h"
#include "llvm/Support/JSON.h"

namespace gtac {
/// The options that changed the model for which a file was written.
struct Provenance {
  std::vector<std::string> defines;
  std::optional<int64_t> clockBound;

  /// Reads these from a JSON object whose format is `gtac-KIND`, and returns
  /// it.
  llvm::Expected<llvm::json::Object> parseHeader(StringRef text, StringRef kind,
                                                 int64_t version);
  void writeHeader(llvm::json::OStream &out, StringRef kind,
                   int64_t version) const;
};

/// A check, as its user named and wrote it.
struct NamedCheck {
  std::string name;
  CheckSource source;

  static llvm::Expected<NamedCheck> decode(const llvm::json::Value &value);
  llvm::json::Object encode() const;
};
} // namespace gtac

#endif // GTAC_IR_PROVENANCE_H

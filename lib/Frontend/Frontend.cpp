//===- Frontend.cpp -------------------------------------------------------===//
#include "gtac/Frontend/Frontend.h"
#include "Elaborator.h"
#include "Readers.h"
#include "llvm/ADT/StringExtras.h"

using namespace gtac;

std::optional<Module> gtac::loadModel(const SourceFile &source,
                                      const LoadOptions &options,
                                      SourceManager &sources,
                                      DiagnosticEngine &diags) {
  syntax::Builder builder(diags);
  syntax::File file;
  readTChecker(source, {sources, diags, builder}, file);
  if (diags.hasErrors())
    return std::nullopt;
  Elaborator elaborator(diags, options.defines);
  elaborator.declare(file);
  elaborator.instantiate(&file, source.getRange(0, 0));
  for (const CheckSource &check : options.checks) {
    const SourceFile &text = sources.add("<labels>", check.text);
    SmallVector<syntax::Name> labels;
    for (StringRef label : llvm::split(text.text, ',')) {
      size_t begin = label.ltrim().data() - text.text.data();
      labels.push_back(
          {label.trim(), text.getRange(begin, begin + label.trim().size())});
    }
    elaborator.addLabelCheck(check, labels);
  }
  Module module = elaborator.finish();
  if (diags.hasErrors())
    return std::nullopt;
  return module;
}

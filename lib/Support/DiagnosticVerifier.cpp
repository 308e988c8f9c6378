//===- DiagnosticVerifier.cpp - Check expected diagnostics ----------------===//
#include "gtac/Support/Diagnostics.h"
#include "llvm/Support/Regex.h"
#include "llvm/Support/raw_ostream.h"

using namespace gtac;

namespace {
struct Expectation {
  const SourceFile *file;
  unsigned line;
  StringRef kind;
  StringRef text;
  bool met = false;
};
} // namespace

/// Reads `expected-KIND [@above|@below|@+N|@-N] {{text}}`. `@above` and
/// `@below` skip the lines that hold expectations themselves.
static void collect(const SourceFile &file, std::vector<Expectation> &into) {
  llvm::Regex pattern("expected-(error|warning|note) *"
                      "(@above|@below|@[+-][0-9]+)? *[{][{](.*)[}][}]");
  SmallVector<StringRef> lines;
  StringRef(file.text).split(lines, '\n');
  int numLines = static_cast<int>(lines.size());
  for (int index = 0; index < numLines; ++index) {
    SmallVector<StringRef> groups;
    if (!pattern.match(lines[index], &groups))
      continue;
    int target = index;
    if (groups[2] == "@above" || groups[2] == "@below") {
      while (target >= 0 && target < numLines && pattern.match(lines[target]))
        target += groups[2] == "@above" ? -1 : 1;
    } else if (int offset = 0;
               !groups[2].ltrim("@+").getAsInteger(10, offset)) {
      target += offset;
    }
    into.push_back(
        {&file, static_cast<unsigned>(target + 1), groups[1], groups[3]});
  }
}

bool gtac::verifyDiagnostics(raw_ostream &os,
                             const std::deque<Diagnostic> &actual,
                             const SourceManager &sources) {
  std::vector<Expectation> expectations;
  for (const SourceFile &file : sources.getFiles())
    collect(file, expectations);
  bool matches = true;
  auto meet = [&](StringRef kind, SourceRange range, StringRef message) {
    SourcePosition position = sources.locate(range);
    auto found = llvm::find_if(expectations, [&](const Expectation &expected) {
      return !expected.met && expected.file == position.file &&
             expected.line == position.line && expected.kind == kind &&
             message.contains(expected.text);
    });
    if (found != expectations.end()) {
      found->met = true;
      return;
    }
    os << sources.describe(range) << ": unexpected " << kind << ": " << message
       << '\n';
    matches = false;
  };
  for (const Diagnostic &diagnostic : actual) {
    meet(diagnostic.severity == Severity::Error ? "error" : "warning",
         diagnostic.range,
         diagnostic.message + (diagnostic.help.empty() ? "" : "; ") +
             diagnostic.help);
    for (const Diagnostic::Note &note : diagnostic.notes)
      meet("note", note.range, note.message);
  }
  for (const Expectation &expected : expectations) {
    if (expected.met)
      continue;
    os << expected.file->name << ':' << expected.line << ": expected "
       << expected.kind << " was not produced: " << expected.text << '\n';
    matches = false;
  }
  return matches;
}

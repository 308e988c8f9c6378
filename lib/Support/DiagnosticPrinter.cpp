//===- DiagnosticPrinter.cpp - Diagnostics as text ------------------------===//
#include "gtac/Support/Diagnostics.h"
#include "llvm/Support/Unicode.h"
#include "llvm/Support/raw_ostream.h"

using namespace gtac;
using Colors = llvm::raw_ostream::Colors;

/// Keeps a model's text from moving the cursor or recolouring the terminal.
static std::string makePrintable(StringRef text) {
  std::string printable;
  for (char c : text) {
    if (c == '\t')
      printable += "    ";
    else
      printable += static_cast<uint8_t>(c) < ' ' || c == 0x7F ? '?' : c;
  }
  return printable;
}

static size_t getWidth(StringRef printable) {
  int width = llvm::sys::unicode::columnWidthUTF8(printable);
  return width < 0 ? printable.size() : width;
}

static size_t toCharacterStart(StringRef text, size_t byte) {
  while (byte > 0 && byte < text.size() && (text[byte] & 0xC0) == 0x80)
    --byte;
  return byte;
}

/// Shows the line, or the part of a long line around the range.
static void printSnippet(raw_ostream &os, const SourcePosition &position,
                         size_t length) {
  constexpr size_t margin = 100;
  StringRef line = position.lineText;
  size_t at = position.byteInLine;
  size_t first = toCharacterStart(line, at > margin ? at - margin / 2 : 0);
  size_t last = toCharacterStart(line, at + margin);
  std::string before =
      (first ? "..." : "") + makePrintable(line.slice(first, at));
  size_t width =
      getWidth(makePrintable(line.slice(at, std::min(last, at + length))));
  os << fmt::format("{:5} | {}{}{}\n      | ", position.line, before,
                    makePrintable(line.slice(at, last)),
                    last < line.size() ? "..." : "");
  os.indent(getWidth(before)).changeColor(Colors::GREEN, true);
  os << '^' << std::string(width ? width - 1 : 0, '~');
  os.resetColor() << '\n';
}

static void printMessage(raw_ostream &os, Severity severity, SourceRange range,
                         StringRef message, const SourceManager &sources) {
  os.changeColor(Colors::SAVEDCOLOR, true);
  os << (range.isValid() ? makePrintable(sources.describe(range)) : "gtac")
     << ": ";
  if (severity == Severity::Error)
    os.changeColor(Colors::RED, true) << "error: ";
  else if (severity == Severity::Warning)
    os.changeColor(Colors::MAGENTA, true) << "warning: ";
  else
    os.changeColor(Colors::CYAN, true) << "note: ";
  os.resetColor() << makePrintable(message) << '\n';
  if (!range.isValid())
    return;
  printSnippet(os, sources.locate(range), range.end - range.begin);
  if (StringRef context = sources.getContext(range); !context.empty())
    os << "      = in " << makePrintable(context) << '\n';
}

void gtac::printDiagnostic(raw_ostream &os, const Diagnostic &diagnostic,
                           const SourceManager &sources) {
  std::string message = diagnostic.message;
  if (diagnostic.warning)
    message += fmt::format(" [-W{}]", getWarningName(*diagnostic.warning));
  printMessage(os, diagnostic.severity, diagnostic.range, message, sources);
  if (!diagnostic.help.empty())
    os << "      = help: " << makePrintable(diagnostic.help) << '\n';
  for (const Diagnostic::Note &note : diagnostic.notes)
    printMessage(os, Severity::Note, note.range, note.message, sources);
}

//===- Help.h - Help, the man page and shell completion ---------*- C++ -*-===//
#ifndef GTAC_TOOLS_GTAC_HELP_H
#define GTAC_TOOLS_GTAC_HELP_H

// All come from the table of commands and the options' own descriptions, which
// must be registered first.

#include "CommandTable.h"

namespace gtac {
void printOverview(raw_ostream &os);
void printHelp(raw_ostream &os, const Command &command);
void printManPage(raw_ostream &os);
/// Returns false if it does not know the shell.
bool printCompletion(raw_ostream &os, StringRef shell);
} // namespace gtac

#endif // GTAC_TOOLS_GTAC_HELP_H

//===- ProgramReader.h - TChecker's guards and code -------------*- C++ -*-===//
#ifndef GTAC_LIB_FRONTEND_TCHECKER_PROGRAMREADER_H
#define GTAC_LIB_FRONTEND_TCHECKER_PROGRAMREADER_H

#include "ParserSupport.h"

#include "TCheckerLexer.h"
#include "TCheckerParser.h"

namespace gtac::tchecker {
using Parser = ItemParser<TCheckerLexer, TCheckerParser>;

class ProgramReader {
public:
  ProgramReader(Parser &parser, Reader reader)
      : parser(parser), diags(reader.diags), builder(reader.builder) {}

  syntax::Expr *read(TCheckerParser::ExpressionContext *expression);
  void read(TCheckerParser::StatementsContext *statements,
            std::vector<const syntax::Stmt *> &into);
  /// An action of either dialect; a bare name is cleared.
  const syntax::Stmt *read(TCheckerParser::ActionContext *action);

  /// Variables may be declared after their use, so what a name means is settled
  /// last: `inf` unless it is declared, and `v` as `v[0]` if `v` has one
  /// element and is indexed somewhere.
  void resolveNames(const llvm::StringMap<syntax::Decl *> &variables);

private:
  syntax::Expr *read(TCheckerParser::PrimaryContext *primary);
  const syntax::Stmt *read(TCheckerParser::StatementContext *statement);
  const syntax::Stmt *assign(const syntax::Expr *target,
                             const syntax::Expr *value);
  void add(TCheckerParser::OperandContext *operand, syntax::Assembler &to);

  Parser &parser;
  DiagnosticEngine &diags;
  syntax::Builder &builder;
  std::vector<syntax::Expr *> bareNames;
  llvm::StringSet<> indexedNames;
};
} // namespace gtac::tchecker

#endif // GTAC_LIB_FRONTEND_TCHECKER_PROGRAMREADER_H

//===- Rerun.cpp - The fuzz targets, on given files -----------------------===//
// Usage: fuzz-rerun TARGET FILE... Prints how many files the reader accepts.

#include "Targets.h"
#include "gtac/Support/Source.h"
#include "llvm/Support/raw_ostream.h"

int main(int argc, char **argv) {
  int numAccepted = 0;
  for (int i = 2; i < argc; ++i)
    numAccepted +=
        gtac::fuzz::run(argv[1], llvm::cantFail(gtac::readFile(argv[i])));
  llvm::outs() << argv[1] << ": " << numAccepted << " accepted\n";
}

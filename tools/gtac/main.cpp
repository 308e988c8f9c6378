//===- main.cpp - The process around a command ----------------------------===//
#include "CommandLine.h"
#include "llvm/Support/raw_ostream.h"
#include "llvm/Support/thread.h"

#include <csignal>
#include <unistd.h>

using namespace gtac;

static std::atomic<Budget *> interruptible;

/// The first Ctrl-C ends the search with its counts; a second ends the process.
static void onInterrupt(int) {
  std::signal(SIGINT, SIG_DFL);
  if (Budget *budget = interruptible)
    budget->stop(Budget::Stop::Interrupt);
}

static void showProgress(const Budget::Progress *progress) {
  llvm::errs() << "\r\x1b[K";
  if (progress)
    llvm::errs() << fmt::format(
        "{:.0f} s: {} visited, {} stored, {} MiB", progress->seconds,
        progress->visited, progress->stored, progress->residentBytes >> 20);
}

static ExitCode run(Invocation invocation) {
  if (llvm::errs().is_displayed())
    invocation.limits.onProgress = showProgress;
  Budget budget(invocation.limits);
  if (invocation.command == runCheck || invocation.command == runExplore) {
    interruptible = &budget;
    std::signal(SIGINT, onInterrupt);
  }
  ExitCode code =
      Session(invocation.request, budget, llvm::outs(), llvm::errs())
          .run(invocation.command);
  interruptible = nullptr;
  return code;
}

int main(int argc, char **argv) {
  // A closed pipe or a full disk then shows as a failed write.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  const char *noColor = std::getenv("NO_COLOR");
  for (llvm::raw_fd_ostream *stream : {&llvm::outs(), &llvm::errs()})
    stream->enable_colors(!(noColor && *noColor) && stream->has_colors());
  llvm::errs().tie(&llvm::outs());

  std::variant<Invocation, ExitCode> parsed = parseCommandLine(argc, argv);
  if (auto *invocation = std::get_if<Invocation>(&parsed)) {
    // Passes recurse over expressions, whose height is limited to fit this.
    constexpr unsigned stackBytes = 128U << 20;
    llvm::thread(llvm::Optional<unsigned>(stackBytes), [&] {
      parsed = run(std::move(*invocation));
    }).join();
  }
  llvm::outs().flush();
  if (std::error_code failure = llvm::outs().error()) {
    llvm::errs() << "gtac: error: cannot write the output: "
                 << failure.message() << '\n';
    parsed = ExitCode::Error;
  }
  llvm::outs().clear_error();
  llvm::errs().clear_error();
  return static_cast<int>(*std::get_if<ExitCode>(&parsed));
}

//===- TracePrinter.cpp - A trace as a table ------------------------------===//
#include "gtac/IR/Printer.h"
#include "gtac/Witness/Trace.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/raw_ostream.h"

using namespace gtac;

std::string gtac::describe(const Module &module, EdgeRef ref) {
  const Process &process = module.processes[ref.process];
  const Edge &edge = process.edges[ref.edge];
  std::string label = getLabel(edge, process, module);
  return fmt::format("{}: {}{}{}", process.name, process.describe(edge),
                     label.empty() ? "" : " on ", label);
}

std::string gtac::formatValues(const Values &values, size_t maxShown) {
  SmallVector<std::string> parts;
  for (const auto &[name, value] : ArrayRef(values).take_front(maxShown))
    parts.push_back(name + " = " + value);
  if (values.size() > maxShown)
    parts.push_back(fmt::format("and {} more", values.size() - maxShown));
  return llvm::join(parts, ", ");
}

static std::string formatLocations(const Module &module,
                                   ArrayRef<uint32_t> locations) {
  SmallVector<std::string> parts;
  for (auto [process, location] : llvm::zip(module.processes, locations))
    if (isShown(process))
      parts.push_back(process.name + "." + process.locations[location].name);
  return llvm::join(parts, ", ");
}

void gtac::printTrace(raw_ostream &os, const Module &module, const Trace &trace,
                      size_t maxSteps) {
  struct Row {
    std::string time;
    std::string step;
    std::string changes;
    bool isNote = false;
  };
  std::vector<Row> rows = {{"time", "step", "changes"}};
  Rational now;
  size_t count = trace.steps.size();
  auto addWatch = [&](size_t numSteps) {
    if (trace.watch && trace.watch->numSteps == numSteps)
      rows.push_back({(now + trace.watch->delay).toString(),
                      "(the premise holds; what should follow never does)", "",
                      true});
  };
  for (size_t i = 0; i < count; ++i) {
    const Trace::Step &step = trace.steps[i];
    if (trace.ending == Ending::Loops && i == trace.loopStart)
      rows.push_back({"",
                      trace.isPeriodic
                          ? "repeat for ever:"
                          : "repeat for ever, with changing delays:",
                      "", true});
    addWatch(i);
    now = now + step.delay;
    if (count > maxSteps && i >= maxSteps / 2 && i < count - maxSteps / 2) {
      if (i == maxSteps / 2)
        rows.push_back(
            {"", fmt::format("({} steps; --trace saves all)", count - 2 * i),
             ""});
      continue;
    }
    size_t first = rows.size();
    for (EdgeRef edge : step.edges)
      if (isShown(module.processes[edge.process]))
        rows.push_back(
            {"", (rows.size() == first ? "" : "+ ") + describe(module, edge),
             ""});
    rows[first].time = now.toString();
    rows[first].changes = formatValues(step.changes);
  }
  addWatch(count);
  if (trace.finalDelay != 0)
    rows.push_back({(now + trace.finalDelay).toString(),
                    "wait " + trace.finalDelay.toString(), ""});
  if (trace.ending == Ending::Waits || trace.ending == Ending::GetsStuck)
    rows.push_back({"",
                    trace.ending == Ending::Waits
                        ? "wait for ever"
                        : "no step is possible any more",
                    "", true});
  size_t timeWidth = 0;
  size_t stepWidth = 0;
  for (const Row &row : rows) {
    timeWidth = std::max(timeWidth, row.time.size());
    if (!row.isNote)
      stepWidth = std::max(stepWidth, row.step.size());
  }
  auto printState = [&](StringRef title, ArrayRef<uint32_t> locations,
                        const Values &values) {
    os << "  " << title << formatLocations(module, locations) << '\n';
    if (!values.empty())
      os.indent(2 + title.size()) << formatValues(values) << '\n';
  };
  printState("start: ", trace.initialLocations, trace.initialValues);
  if (rows.size() == 1)
    return;
  for (const Row &row : rows)
    os << StringRef(fmt::format("  {:>{}}  {:{}}  {}", row.time, timeWidth,
                                row.step, stepWidth, row.changes))
              .rtrim()
       << '\n';
  if (!trace.isPeriodic)
    os << "  No fixed delays repeat this loop; the times are those of its "
          "first turn.\n";
  if (!trace.fault && trace.ending != Ending::Loops)
    printState("end:   ", trace.finalLocations, trace.finalValues);
}

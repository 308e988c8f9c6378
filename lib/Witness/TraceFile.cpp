//===- TraceFile.cpp ------------------------------------------------------===//
#include "gtac/Witness/TraceFile.h"
#include "llvm/Support/FormatVariadic.h"

using namespace gtac;
namespace json = llvm::json;

static constexpr std::array<StringRef, 4> endingNames = {"stops", "loops",
                                                         "waits", "stuck"};

static llvm::Expected<TraceFile::Run> parseRun(json::Value &value) {
  json::Object *content = value.getAsObject();
  if (!content)
    return makeError("a run is not an object");
  TraceFile::Run run;
  if (const json::Value *encoded = content->get("check")) {
    llvm::Expected<NamedCheck> check = NamedCheck::decode(*encoded);
    if (!check)
      return check.takeError();
    run.check = std::move(*check);
  }
  run.content = std::move(*content);
  return run;
}

llvm::Expected<TraceFile> TraceFile::parse(StringRef text) {
  TraceFile file;
  llvm::Expected<json::Object> root = file.parseHeader(text, "trace", version);
  if (!root)
    return root.takeError();
  file.allowsZeno = root->getBoolean("allow_zeno").getValueOr(false);
  json::Array *runs = root->getArray("runs");
  if (!runs || runs->empty())
    return makeError("it holds no run");
  for (json::Value &value : *runs) {
    llvm::Expected<Run> run = parseRun(value);
    if (!run)
      return run.takeError();
    file.runs.push_back(std::move(*run));
  }
  return file;
}

void TraceFile::write(raw_ostream &os) const {
  json::OStream out(os, 2);
  out.object([&] {
    writeHeader(out, "trace", version);
    if (allowsZeno)
      out.attribute("allow_zeno", true);
    out.attributeArray("runs", [&] {
      for (const Run &run : runs) {
        json::Object content = run.content;
        if (run.check)
          content["check"] = run.check->encode();
        out.value(std::move(content));
      }
    });
  });
  os << '\n';
}

static json::Object encode(const Values &values) {
  json::Object object;
  for (const auto &[name, value] : values)
    object[name] = value;
  return object;
}

static json::Array encode(ArrayRef<Rational> times) {
  json::Array array;
  for (const Rational &time : times)
    array.push_back(time.toString());
  return array;
}

static json::Object encodeState(const Module &module,
                                ArrayRef<uint32_t> locations,
                                const Values &values) {
  json::Object names;
  for (auto [process, location] : llvm::zip(module.processes, locations))
    names[process.name] = process.locations[location].name;
  return json::Object{{"locations", std::move(names)},
                      {"values", encode(values)}};
}

json::Object gtac::encodeTrace(const Module &module, const Trace &trace) {
  json::Array steps;
  Rational now;
  for (const Trace::Step &step : trace.steps) {
    json::Array edges;
    for (EdgeRef ref : step.edges) {
      const Process &process = module.processes[ref.process];
      const Edge &edge = process.edges[ref.edge];
      edges.push_back(
          json::Object{{"process", process.name},
                       {"edge", ref.edge},
                       {"source", process.locations[edge.source].name},
                       {"target", process.locations[edge.target].name}});
    }
    now = now + step.delay;
    json::Object encoded{{"delay", step.delay.toString()},
                         {"time", now.toString()},
                         {"edges", std::move(edges)},
                         {"changes", encode(step.changes)}};
    if (!step.released.empty())
      encoded["released"] = encode(step.released);
    steps.push_back(std::move(encoded));
  }
  json::Object start =
      encodeState(module, trace.initialLocations, trace.initialValues);
  if (!trace.initialReleased.empty())
    start["released"] = encode(trace.initialReleased);
  json::Object end =
      encodeState(module, trace.finalLocations, trace.finalValues);
  end["delay"] = trace.finalDelay.toString();
  json::Object result{{"start", std::move(start)},
                      {"steps", std::move(steps)},
                      {"end", std::move(end)}};
  if (trace.period != 0)
    result["period"] = trace.period.toString();
  if (trace.ending != Ending::Stops)
    result["then"] = endingNames[static_cast<size_t>(trace.ending)];
  if (trace.ending == Ending::Loops)
    result["loop"] =
        json::Object{{"after", static_cast<int64_t>(trace.loopStart)},
                     {"periodic", trace.isPeriodic}};
  if (trace.watch)
    result["from"] =
        json::Object{{"after", static_cast<int64_t>(trace.watch->numSteps)},
                     {"delay", trace.watch->delay.toString()}};
  if (trace.fault)
    result["error"] = trace.fault->message;
  return result;
}

namespace {
/// Keeps the first failure, and returns harmless values after it.
class Decoder {
public:
  explicit Decoder(const Module &module) : module(module) {}
  llvm::Expected<Trace> decode(const json::Object &content);

private:
  void fail(const std::string &message) {
    if (failure.empty())
      failure = place + ": " + message;
  }
  const json::Object &getObject(const json::Value *value, StringRef what);
  Rational getTime(const json::Value *value);
  std::vector<Rational> getReleased(const json::Object &owner);
  EdgeRef getEdge(const json::Object &edge);
  void decodeEnding(const json::Object &content, Trace &trace);

  const Module &module;
  std::string place = "the first state";
  std::string failure;
};
} // namespace

const json::Object &Decoder::getObject(const json::Value *value,
                                       StringRef what) {
  static const json::Object empty;
  if (value && value->getAsObject())
    return *value->getAsObject();
  fail(fmt::format("{} is missing", what));
  return empty;
}

Rational Decoder::getTime(const json::Value *value) {
  std::optional<Rational> time =
      Rational::parse(value ? value->getAsString().getValueOr("") : "");
  if (!time)
    fail(R"(expected a time such as "3" or "7/2")");
  return time.value_or(0);
}

std::vector<Rational> Decoder::getReleased(const json::Object &owner) {
  std::vector<Rational> times;
  if (const json::Array *released = owner.getArray("released"))
    for (const json::Value &value : *released)
      times.push_back(getTime(&value));
  return times;
}

EdgeRef Decoder::getEdge(const json::Object &edge) {
  StringRef name = edge.getString("process").getValueOr("");
  auto process =
      llvm::find_if(module.processes, [&](auto &p) { return p.name == name; });
  int64_t number = edge.getInteger("edge").getValueOr(-1);
  if (process == module.processes.end() ||
      static_cast<size_t>(number) >= process->edges.size())
    fail(fmt::format("the model has no edge {} of a process '{}'", number,
                     name));
  return {static_cast<uint32_t>(process - module.processes.begin()),
          static_cast<uint32_t>(number)};
}

void Decoder::decodeEnding(const json::Object &content, Trace &trace) {
  auto getCount = [&](const json::Object &owner, size_t end) {
    auto count = static_cast<size_t>(owner.getInteger("after").getValueOr(-1));
    if (count >= end)
      fail("'after' is not a number of steps");
    return count;
  };
  if (content.get("period") &&
      !((trace.period = getTime(content.get("period"))) > 0 &&
        trace.period.isFinite()))
    fail("a period is positive and finite");
  for (size_t i = 0; i < endingNames.size(); ++i)
    if (content.getString("then") == endingNames[i])
      trace.ending = static_cast<Ending>(i);
  if (trace.ending == Ending::Loops) {
    const json::Object &loop = getObject(content.get("loop"), "'loop'");
    trace.loopStart = getCount(loop, trace.steps.size());
    trace.isPeriodic = loop.getBoolean("periodic").getValueOr(true);
  }
  if (const json::Object *from = content.getObject("from"))
    trace.watch = {getCount(*from, trace.steps.size() + 1),
                   getTime(from->get("delay"))};
}

llvm::Expected<Trace> Decoder::decode(const json::Object &content) {
  Trace trace;
  const json::Object &start = getObject(content.get("start"), "'start'");
  const json::Object &locations =
      getObject(start.get("locations"), "'locations'");
  for (const Process &process : module.processes) {
    StringRef name = locations.getString(process.name).getValueOr("");
    auto found = llvm::find_if(process.locations,
                               [&](auto &l) { return l.name == name; });
    if (found == process.locations.end())
      fail(fmt::format("'{}' is in none of its locations", process.name));
    trace.initialLocations.push_back(found - process.locations.begin());
  }
  trace.initialReleased = getReleased(start);
  static const json::Array none;
  const json::Array *steps = content.getArray("steps");
  for (const json::Value &value : steps ? *steps : none) {
    place = fmt::format("step {}", trace.steps.size() + 1);
    const json::Object &step = getObject(&value, "the step");
    trace.steps.push_back(
        {getTime(step.get("delay")), {}, getReleased(step), {}});
    const json::Array *edges = step.getArray("edges");
    for (const json::Value &edge : edges ? *edges : none)
      trace.steps.back().edges.push_back(getEdge(getObject(&edge, "an edge")));
  }
  place = "the end";
  trace.finalDelay =
      getTime(getObject(content.get("end"), "'end'").get("delay"));
  decodeEnding(content, trace);
  if (!failure.empty())
    return makeError("{}", failure);
  return trace;
}

llvm::Expected<Trace> gtac::decodeTrace(const Module &module,
                                        const json::Object &content) {
  return Decoder(module).decode(content);
}

/// Returns the first difference, or nothing.
static std::string findDifference(const json::Value *actual,
                                  const json::Value *recorded,
                                  const std::string &path) {
  if (actual && recorded && *actual == *recorded)
    return {};
  if (actual && recorded && actual->getAsObject() && recorded->getAsObject()) {
    for (const json::Value *side : {actual, recorded})
      for (const auto &member : *side->getAsObject())
        if (std::string difference = findDifference(
                actual->getAsObject()->get(member.first),
                recorded->getAsObject()->get(member.first),
                path + (path.empty() ? "" : ".") + member.first.str());
            !difference.empty())
          return difference;
  }
  if (actual && recorded && actual->getAsArray() && recorded->getAsArray())
    for (size_t i = 0; auto [ours, theirs] : llvm::zip(*actual->getAsArray(),
                                                       *recorded->getAsArray()))
      if (++i; ours != theirs)
        return findDifference(&ours, &theirs,
                              fmt::format("{}[{}]", path, i - 1));
  auto show = [](const json::Value *value) {
    return value ? llvm::formatv("{0}", *value).str() : "nothing";
  };
  return fmt::format("{} records {}, but the run gives {}", path,
                     show(recorded), show(actual));
}

llvm::Error gtac::compareTrace(const Module &module, const Trace &trace,
                               const json::Object &content) {
  json::Object actual = encodeTrace(module, trace);
  json::Object recorded = content;
  recorded.erase("check");
  // The wording of an error is not part of the format.
  for (json::Object *side : {&actual, &recorded})
    if (side->get("error"))
      (*side)["error"] = "an error";
  json::Value ours = std::move(actual);
  json::Value theirs = std::move(recorded);
  std::string difference = findDifference(&ours, &theirs, "");
  return difference.empty() ? llvm::Error::success()
                            : makeError("{}", difference);
}

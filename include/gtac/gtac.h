//===- gtac.h - The library's public interface ------------------*- C++ -*-===//
#ifndef GTAC_GTAC_H
#define GTAC_GTAC_H

// This is the only header that is installed, and the only one that later
// releases keep working. All others are internal.

#include <cstdint>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#pragma GCC visibility push(default)
namespace gtac::api {
/// Bad input, or an error in the model. `what` is the text that the program
/// gtac would print, with places and source lines.
class Error : public std::runtime_error {
public:
  using runtime_error::runtime_error;
};

struct LoadOptions {
  /// New values for global constants, each as `NAME=VALUE`.
  std::vector<std::string> defines;
  /// Checks in .gta or UPPAAL syntax. If there are any, they replace the
  /// model's.
  std::vector<std::string> queries;
};

struct CheckOptions {
  unsigned threads = 0; ///< 0 for all cores.
  double timeLimit = 0; ///< In seconds; 0 for none.
  std::uint64_t memoryLimit =
      0; ///< In MiB, of the whole process; 0 for the machine's.
  bool reduce = true;
};

enum class Verdict { Holds, Fails, Unknown };

struct Result {
  std::string name;
  Verdict verdict = Verdict::Unknown;
  std::string reason; ///< For Unknown.
  std::string value;  ///< Of `sup` and `inf`, such as `<=5`.
  std::string engine;
  std::uint64_t visited = 0;
  std::uint64_t stored = 0;
  /// The witness or counterexample, if there is one: as a table, and as the
  /// text of a file for `gtac replay`.
  std::string run;
  std::string trace;
};

/// A model of any format that gtac reads. All methods throw Error. Different
/// models may be used on different threads, but one model on one at a time.
class Model {
public:
  static Model load(const std::string &path, const LoadOptions &options = {});
  /// Messages and imports treat `name` as the path.
  static Model parse(const std::string &text, const std::string &name,
                     const LoadOptions &options = {});
  Model(Model &&) noexcept;
  Model &operator=(Model &&) noexcept;
  ~Model();

  /// One result for each check, in order.
  std::vector<Result> check(const CheckOptions &options = {});
  /// To tchecker, tchecker-gta, uppaal, xta, gta or dot.
  std::string translate(const std::string &format);
  /// Those of all calls so far, as gtac would print them.
  const std::string &warnings() const;

private:
  struct State;
  explicit Model(std::unique_ptr<State> state);

  std::unique_ptr<State> state;
};
} // namespace gtac::api
#pragma GCC visibility pop

#endif // GTAC_GTAC_H

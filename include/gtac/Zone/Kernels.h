//===- Kernels.h - Vectorised loops over matrices ---------------*- C++ -*-===//
#ifndef GTAC_ZONE_KERNELS_H
#define GTAC_ZONE_KERNELS_H

#include "gtac/Zone/Bound.h"

#include <cstddef>
#include <string>
#include <vector>

namespace gtac {
/// Every array that a kernel reads or writes is followed by this many bytes
/// that it may touch, so that loops need no scalar tail.
constexpr size_t kernelSlack = 64;

/// How one array of bounds compares with another, entry by entry.
enum Order : uint8_t { Incomparable = 0, Below = 1, Above = 2, Equal = 3 };

enum class Anchored : uint8_t { Done, Empty, Overflow };

struct Match {
  uint32_t index;
  Order order;
};

/// Compares `probe` with `records[count - 1]`, `records[count - 2]` and so on,
/// and returns the first that it is comparable with. `bytes` is the size of one
/// record and a multiple of 16.
using ScanKernel = Match (*)(const void *probe, const void *records,
                             uint32_t count, uint32_t bytes);

/// The loops for one bound width and one instruction set. Entry (i, j) of a
/// matrix is at `i * stride + j`. The stride of a matrix that is written is a
/// multiple of `lanes`, and its padding holds `any`.
template <typename T> struct Kernels {
  unsigned lanes;

  /// Copies between strides.
  void (*copy)(T *to, unsigned toStride, const T *from, unsigned fromStride,
               unsigned dim);
  /// Copies to a stride of `dim`.
  void (*pack)(T *to, const T *from, unsigned fromStride, unsigned dim);
  /// Sets `to(i, j)` to `from(source[i], source[j])`. That one pass resets,
  /// copies, drops and reorders clocks.
  void (*gather)(T *to, unsigned toStride, unsigned toDim, const T *from,
                 unsigned fromStride, const uint16_t *source);
  /// Restores the canonical form after adding a bound on `x - y` that leaves
  /// the zone non-empty. Returns false if an entry outgrew T.
  bool (*tighten)(T *matrix, unsigned stride, unsigned dim, ClockId x,
                  ClockId y, T bound);
  /// Lets time pass while each clock stays within its entry of `ceilings`,
  /// which is finite or `any`, and which the zone already respects. Returns
  /// false if an entry outgrew T.
  bool (*elapse)(T *matrix, unsigned stride, unsigned dim, const T *ceilings);
  /// Writes the thresholds of Simulation.h for row 0 and the rows from
  /// `firstRow` to before `endRow`, each `numColumns` long.
  void (*thresholds)(T *to, const T *matrix, unsigned stride, unsigned endRow,
                     unsigned firstRow, unsigned numColumns, const T *lower,
                     const T *upper);
  /// Narrows to bytes with saturation. `to` may be `from`.
  void (*narrow)(int8_t *to, const T *from, unsigned count);
  /// Replaces clock 0 by an instant of which only these bounds on each `-x` and
  /// `x` are known, and writes the first rows of the canonical form. There is a
  /// floor, every clock is defined, and the ceilings are padded with `any`.
  Anchored (*anchor)(T *to, const T *from, unsigned stride, unsigned dim,
                     unsigned numRows, const T *floors, const T *ceilings);
  /// Narrows to bytes. Returns false unless `expand` gives the same back.
  bool (*compress)(int8_t *to, const T *from, unsigned count);
  void (*expand)(T *to, const int8_t *from, unsigned count);
  ScanKernel scan;
  ScanKernel scanBytes;
};

/// The kernels for the best instruction set of this processor.
template <typename T> const Kernels<T> &getKernels();

/// The kernels for each instruction set that this processor has, by name.
template <typename T>
std::vector<std::pair<std::string, Kernels<T>>> getAllKernels();
} // namespace gtac

#endif // GTAC_ZONE_KERNELS_H

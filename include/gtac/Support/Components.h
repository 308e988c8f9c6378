//===- Components.h - Strongly connected parts ------------------*- C++ -*-===//
#ifndef GTAC_SUPPORT_COMPONENTS_H
#define GTAC_SUPPORT_COMPONENTS_H

#include "gtac/Support/LLVM.h"

namespace gtac {
/// Tarjan's algorithm, with no recursion. Calls `visit(members, components)`
/// for each component after those that it leads to; `components` numbers the
/// nodes seen so far.
template <typename GetDegree, typename GetTarget, typename Visit>
void forEachComponent(size_t size, GetDegree getDegree, GetTarget getTarget,
                      Visit visit) {
  constexpr uint32_t none = UINT32_MAX;
  struct Level {
    uint32_t node;
    uint32_t lowest;
    size_t next;
  };
  std::vector<uint32_t> components(size, none);
  std::vector<uint32_t> positions(size, none); ///< In `open`.
  std::vector<uint32_t> open;
  std::vector<Level> path;
  auto push = [&](uint32_t node) {
    path.push_back({node, positions[node] = open.size(), 0});
    open.push_back(node);
  };
  for (uint32_t root = 0; root < size; ++root) {
    if (positions[root] == none)
      push(root);
    while (!path.empty()) {
      Level &top = path.back();
      if (top.next < getDegree(top.node)) {
        uint32_t target = getTarget(top.node, top.next++);
        if (positions[target] == none)
          push(target);
        else if (components[target] == none)
          top.lowest = std::min(top.lowest, positions[target]);
        continue;
      }
      Level done = top;
      path.pop_back();
      if (done.lowest != positions[done.node]) {
        path.back().lowest = std::min(path.back().lowest, done.lowest);
        continue;
      }
      ArrayRef<uint32_t> members =
          llvm::makeArrayRef(open).drop_front(done.lowest);
      for (uint32_t member : members)
        components[member] = done.node;
      visit(members, components);
      open.resize(done.lowest);
    }
  }
}
} // namespace gtac

#endif // GTAC_SUPPORT_COMPONENTS_H

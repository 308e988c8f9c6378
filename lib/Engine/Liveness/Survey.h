//===- Survey.h - Where accepting cycles can be -----------------*- C++ -*-===//
#ifndef GTAC_LIB_ENGINE_LIVENESS_SURVEY_H
#define GTAC_LIB_ENGINE_LIVENESS_SURVEY_H

#include "Antichain.h"
#include "RunGraph.h"
#include "gtac/Support/Components.h"

namespace gtac {
/// Explores with full covering, which loses cycles but no arc between two
/// sites. So an accepting run stays in the end within one component of the
/// graph of sites, and that component has all marks (compare Herbreteau,
/// Srivathsan, Tran and Walukiewicz, "Why liveness for timed automata is hard,
/// and what we can do about it", 2016).
template <typename T> class Survey {
public:
  enum class Role : uint8_t {
    Useless, ///< No accepting run passes here.
    Passage, ///< None stays here, so covering is sound.
    Core,
  };

  explicit Survey(RunGraph<T> &graph) : graph(graph) {}

  /// Expands at most this many zones.
  void advance(uint64_t count) {
    if (visited == 0)
      graph.forEachInitial([&](const Arc &arc) { add(arc); });
    for (; count != 0 && !waiting.empty(); waiting.pop_front(), --count) {
      auto [site, zone] = waiting.front();
      if (std::exchange(getStatus(zone), Expanded) == Covered)
        continue;
      ++visited;
      overtaking.clear();
      getPlace(*site).ends |= graph.findEnd(*site, zone).has_value();
      graph.forEachSuccessor(*site, zone, [&, site = site](const Arc &arc) {
        add(arc);
        link(getPlace(*site), arc);
      });
      waiting.insert(waiting.begin() + 1, overtaking.begin(), overtaking.end());
    }
    if (waiting.empty())
      assignRoles();
  }

  bool isDone() const { return places.empty() && visited != 0; }
  bool hasOverflowed() const { return simulation.hasOverflowed(); }
  Role getRole(const Site &site) const {
    return site.number < roles.size() ? roles[site.number] : Role::Core;
  }

  uint64_t visited = 0;

private:
  using Arc = typename RunGraph<T>::Arc;
  enum Status : uint64_t { Waiting, Expanded, Covered };
  struct Place {
    Antichain<T> zones;
    SmallVector<std::pair<uint32_t, Marks>, 2> arcs;
    bool ends = false;
  };

  /// It is kept just before the zone.
  static Status &getStatus(const T *zone) {
    return reinterpret_cast<Status *>(const_cast<T *>(zone))[-1];
  }
  Place &getPlace(const Site &site) {
    if (site.number >= places.size())
      places.resize(graph.getNumSites());
    return places[site.number];
  }

  void add(const Arc &arc) {
    if (!arc.site)
      return;
    const GuardSet<T> &guards = graph.getFrame(*arc.site).guards;
    const void *signature =
        simulation.computeSignature(arc.zone->view(), guards);
    size_t size = size_t{guards.dim} * guards.dim;
    packed.resize(std::max(packed.size(), size + kernelSlack));
    arc.zone->pack(packed.data());
    Antichain<T> &zones = getPlace(*arc.site).zones;
    if (zones.covers(simulation, guards, signature, packed.data()))
      return;
    auto *status =
        new (arena.allocate(sizeof(Status) + size * sizeof(T))) Status(Waiting);
    T *zone =
        std::copy_n(packed.data(), size, reinterpret_cast<T *>(status + 1)) -
        size;
    bool overtakes = false;
    zones.add(simulation, guards, signature, zone, [&](const T *old) {
      overtakes |= std::exchange(getStatus(old), Covered) == Expanded;
    });
    (overtakes ? overtaking : waiting).emplace_back(arc.site, zone);
  }

  static void link(Place &place, const Arc &arc) {
    place.ends |= !arc.site;
    if (!arc.site)
      return;
    auto *known = llvm::find_if(place.arcs, [&](auto &other) {
      return other.first == arc.site->number;
    });
    (known == place.arcs.end() ? place.arcs.emplace_back(arc.site->number, 0)
                               : *known)
        .second |= arc.marks;
  }

  void assignRoles() {
    places.resize(graph.getNumSites());
    roles.assign(places.size(), Role::Useless);
    forEachComponent(
        places.size(), [&](uint32_t site) { return places[site].arcs.size(); },
        [&](uint32_t site, size_t i) { return places[site].arcs[i].first; },
        [&](ArrayRef<uint32_t> members, ArrayRef<uint32_t> components) {
          Marks marks = 0;
          Role role = Role::Useless;
          for (uint32_t site : members) {
            for (auto [target, own] : places[site].arcs) {
              marks |= components[target] == components[site] ? own : 0;
              role = roles[target] != Role::Useless ? Role::Passage : role;
            }
            role = places[site].ends ? Role::Passage : role;
          }
          for (uint32_t site : members)
            roles[site] = marks == graph.allMarks ? Role::Core : role;
        });
    places.clear();
    visited = std::max<uint64_t>(visited, 1);
  }

  RunGraph<T> &graph;
  Simulation<T> simulation;
  Arena arena;
  std::deque<Place> places;
  std::deque<std::pair<const Site *, const T *>> waiting;
  std::deque<std::pair<const Site *, const T *>> overtaking;
  std::vector<T> packed;
  std::vector<Role> roles;
};
} // namespace gtac

#endif // GTAC_LIB_ENGINE_LIVENESS_SURVEY_H

#include "provision/path_program.h"

#include <fmt/core.h>

#include <map>
#include <utility>

#include "provision/occupancy.h"

namespace quesat::lightpaths {

LinearProgram path_program(const Problem& problem, std::span<const Route> routes, std::span<const Route> held,
                           bool integer) {
  const double max_paths = problem.rules().max_paths;
  LinearProgram program;
  std::map<int, std::vector<Term>> paths;
  std::map<std::pair<int, int>, std::vector<Term>> lenses;
  std::map<std::pair<int, int>, std::vector<Term>> links;
  for (const Route& route : routes) {
    const Claim& claim = problem.claims()[route.claim];
    const int variable =
        program.add(LinearProgram::Variable{.name = fmt::format("path{}_r{}", program.variables.size(), claim.request),
                                            .gain = problem.value(route),
                                            .upper = route.links.empty() ? max_paths : 1,
                                            .integer = integer});
    paths[claim.request].push_back({variable, 1});
    for (const int link : route.links) links[{claim.request, link}].push_back({variable, 1});
    for (const int satellite : route.satellites) {
      const double taken = problem.lenses_taken(claim, satellite);
      for (int moment = claim.first_moment; moment < claim.end_moment; ++moment) {
        lenses[{satellite, moment}].push_back({variable, taken});
      }
    }
  }
  const auto limit = [&](std::string name, std::vector<Term>& terms, double most) {
    program.add(LinearProgram::Constraint{.name = std::move(name), .terms = std::move(terms), .limit = most});
  };
  for (auto& [request, terms] : paths) limit(fmt::format("paths_r{}", request), terms, max_paths);
  for (auto& [key, terms] : links) {
    const SatelliteLink& link = problem.graph().link(key.second);
    if (terms.size() > 1) limit(fmt::format("link_r{}_s{}_s{}", key.first, link.from, link.to), terms, 1);
  }
  const Occupancy taken(problem, held);
  for (auto& [key, terms] : lenses) {
    const auto [satellite, moment] = key;
    limit(fmt::format("lenses_s{}_m{}", satellite, moment), terms,
          problem.graph().lens_sets(satellite) - taken.lenses_in_use(satellite, moment));
  }
  return program;
}

}  // namespace quesat::lightpaths

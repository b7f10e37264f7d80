// Uses the library: a scenario's run, the same with a stage one of our own, and stage two alone.

#include <iostream>
#include <set>
#include <vector>

#include "quesat/distribution.h"
#include "quesat/error.h"
#include "quesat/run.h"

namespace {

/// The humblest stage one: a lightpath only where two stations share a satellite, and only one on each.
std::vector<quesat::Lightpath> one_satellite_only(const quesat::ProvisioningInstance& instance) {
  std::vector<quesat::Lightpath> lightpaths;
  std::set<int> taken;
  for (int index = 0; index < static_cast<int>(instance.requests.size()); ++index) {
    const quesat::Request& request = instance.requests[index];
    if (request.from == request.to && taken.insert(request.from).second) lightpaths.push_back({index, {request.from}});
  }
  return lightpaths;
}

}  // namespace

int main() {
  try {
    quesat::Scenario scenario;
    scenario.set("time.duration_s", "3600").set("demand.pairs", "all");
    std::cout << "delivered a slot: " << quesat::run(scenario).delivered_per_slot << '\n';
    const quesat::Summary ours = quesat::run(scenario, {.provision = one_satellite_only});
    std::cout << "ours is worth " << ours.provisioning.value << " of at most " << ours.provisioning.bound << '\n';

    const quesat::DistributionInstance chain{.stations = {{"A", 0}, {"B", 0.9}, {"C", 0}},
                                             .links = {{0, 1, 10, 0.5}, {1, 2, 10, 0.5}},
                                             .demands = {{0, 2, 100}}};
    std::cout << "planned over A-B-C: " << quesat::distribute(chain).total_rate << '\n';
  } catch (const quesat::InputError& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}

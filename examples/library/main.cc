// Uses the library: a scenario's run, and stage two on its own.

#include <iostream>

#include "quesat/distribution.h"
#include "quesat/error.h"
#include "quesat/run.h"

int main() {
  try {
    quesat::Scenario scenario;
    scenario.set("time.duration_s", "3600").set("constellation.lens_sets", "4");
    std::cout << "delivered a slot: " << quesat::run(scenario).delivered_per_slot << '\n';

    const quesat::DistributionInstance chain{.stations = {{"A", 0}, {"B", 0.9}, {"C", 0}},
                                             .links = {{0, 1, 10, 0.5}, {1, 2, 10, 0.5}},
                                             .demands = {{0, 2, 100}}};
    std::cout << "planned over A-B-C: " << quesat::distribute(chain).total_rate << '\n';
  } catch (const quesat::InputError& error) {
    std::cerr << error.what() << '\n';
    return 2;
  }
}

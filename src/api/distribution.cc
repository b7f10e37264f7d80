#include "quesat/distribution.h"

#include "distribution/audit.h"
#include "distribution/distributor.h"
#include "distribution/instance.h"
#include "formats/stages/stage_files.h"

namespace quesat {

DistributionInstance load_distribution_instance(const std::filesystem::path& file) {
  return formats::load_instance(file, formats::read_distribution_instance);
}

DistributionPlan distribute(const DistributionInstance& instance, Objective objective) {
  distribution::validate(instance);
  distribution::Distributor distributor(distribution::rules_of(instance, objective));
  return distributor.plan(instance.links, instance.demands);
}

DistributionPlan check_plan(const DistributionInstance& instance, const DistributionPlan& plan, Objective objective) {
  return distribution::audit_plan(instance, plan, objective);
}

}  // namespace quesat

#pragma once

#include "formats/field.h"
#include "formats/value.h"
#include "quesat/distribution.h"
#include "quesat/provisioning.h"

namespace quesat {

inline constexpr const char* kProvisioningFormat = "quesat.provisioning/1";
inline constexpr const char* kDistributionFormat = "quesat.distribution/1";

ProvisioningInstance read_provisioning_instance(const Field& document);
DistributionInstance read_distribution_instance(const Field& document);

/// A `quesat.lightpaths/1` document.
Value lightpaths_document(const ProvisioningInstance& instance, const Provisioning& result);
/// A `quesat.plan/1` document.
Value plan_document(const DistributionInstance& instance, const DistributionPlan& plan);

}  // namespace quesat

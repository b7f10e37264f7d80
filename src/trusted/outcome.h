#pragma once

#include "quesat/summary.h"
#include "trusted/account.h"
#include "trusted/bound.h"

namespace quesat::trusted {

/// The summary of a finished run, with what holds each pair back.
Summary summarise(const world::World& world, const Mission& mission, const Account& account, const Bound& bound,
                  const ById<StationId, Outlook>& outlooks);

}  // namespace quesat::trusted

#pragma once

#include <vector>

#include "study/study.h"

namespace quesat::study {

struct Prices {
  double satellite = 1;
  double lens_set = 0.5;
  double aperture_exponent = 2.5;
  double telescope = 0;
  double source = 0;
  double trusted_source = 0;
  double ground_aperture = 0;
  double ground_aperture_exponent = 2.5;
  double memory = 0;
  double mode = 0;
};

/// Throws an InputError that names the place of a bad price.
Prices read_prices(const formats::Field& table);

/// Whether more of a key is usually better.
bool usually_helps(const SweptKey& key);

/// Of each variant at each point, in the order of the study's runs. Throws an InputError if one has no cost.
std::vector<double> costs_of(const Study& study, const Prices& prices);

/// Those that a scenario pays for.
double count_satellites(const Settings& settings);

}  // namespace quesat::study

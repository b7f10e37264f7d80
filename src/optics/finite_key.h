#pragma once

namespace quesat::optics {

/// The secret bits from one block of BBM92, by the bound of Lim, Xu, Pan and Ekert (2021), if `tested` of its `sifted`
/// bits are spent on estimating the share of errors. It is not rounded, and may be negative.
double finite_key_with_test(double sifted, double tested, double errors, double error_correction, double security);

/// The best of a hundred sizes of test, in whole bits.
double finite_key_bits(double sifted, double errors, double error_correction, double security);

/// The two ends choose the same basis for half of them.
double finite_key_of_ebits(double ebits, double errors, double error_correction, double security);

}  // namespace quesat::optics

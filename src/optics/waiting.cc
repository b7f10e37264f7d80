#include "optics/waiting.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "optics/fidelity.h"

namespace quesat::optics {
namespace {

/// (exp(x) - 1) / x.
double growth(double x) { return x == 0 ? 1 : std::expm1(x) / x; }

/// The integral of exp(slope x - bend x²) from 0 to 1.
double bell_integral(double slope, double bend) {
  // exp(x²) erfc(x), for x of at least 0.
  const auto tail = [](double x) {
    const double square = x * x;
    return x < 25 ? std::exp(square) * std::erfc(x)
                  : std::numbers::inv_sqrtpi / x * (1 - (0.5 - 0.75 / square) / square);
  };
  const double root = std::sqrt(bend);
  const double first = -slope / (2 * root);
  const double last = first + root;
  const double scale = 1 / (2 * std::numbers::inv_sqrtpi * root);
  if (first >= 0) return scale * (tail(first) - std::exp(slope - bend) * tail(last));
  if (last <= 0) return scale * (std::exp(slope - bend) * tail(-last) - tail(-first));
  return scale * std::exp(first * first) * (std::erf(last) - std::erf(first));
}

/// The share of its full rate at which a stream runs, by how many of its ebits wait. Each takes `bulk` places.
class Opening {
 public:
  Opening(const Stream& stream, double bulk) : bulk_(bulk), is_one_link_(stream.is_one_link) {
    for (const int end : {0, 1}) {
      const Places& places = stream.ends[end];
      ends_[end] = {(places.modes - places.rounds / 2.0) / places.needed, bulk / places.needed,
                    places.size - places.rounds / 2.0, places.pull};
    }
  }

  double operator()(double waiting) const {
    const auto share_at = [&](const End& end) {
      return std::min(std::min(1.0, end.spare - end.step * waiting), end.size - bulk_ * waiting);
    };
    const double one = share_at(ends_[0]);
    const double other = share_at(ends_[1]);
    if (one <= 0 || other <= 0) return 0;
    // Each end adds pull × (1 / share - 1) to the time that an ebit takes.
    const double first = ends_[0].pull * (1 - one) * other;
    const double second = ends_[1].pull * (1 - other) * one;
    return one * other / (one * other + (is_one_link_ ? std::max(first, second) : first + second));
  }

 private:
  struct End {
    double spare = 0;
    double step = 0;
    double size = 0;
    double pull = 0;
  };
  std::array<End, 2> ends_;
  double bulk_;
  bool is_one_link_;
};

/// One side of a swap, as multiples of the chance that nothing waits on either.
struct Side {
  /// The chance that its ebits wait.
  double waiting = 0;
  /// The rate at which they give up.
  double expiring = 0;
};

/// Ebits arrive at `rate`, and the oldest leaves at `service`.
Side side_of(const Opening& opening, double rate, double service, double longest) {
  constexpr double kLargestExponent = 680;
  constexpr double kNegligible = 1e-10;
  longest = std::min(longest, kLargestExponent / std::max(rate, service));
  const double arrivals = rate * longest;
  const double services = service * longest;
  const double reach = arrivals + 5 * std::sqrt(arrivals) + 4;
  const double slowing = 1 - opening(reach);
  if (reach * slowing < 1e-3) return {arrivals * growth(arrivals - services), rate * std::exp(arrivals - services)};
  // With many modes, each ebit that waits slows the stream by the same small share.
  if (const double each = slowing / reach; arrivals > 8 && slowing < 0.15 && 1 - opening(1) > each / 2) {
    const double slope = arrivals * (1 - each) - services;
    const double bend = each * arrivals * arrivals / 2;
    return {arrivals * bell_integral(slope, bend), rate * std::exp(slope - bend)};
  }

  // A sum over the number of services within one longest wait. `chance` is that number's, `alone` is it times the
  // weight of a queue of that length, and `up_to` is it times the weights of all queues up to that length.
  Side side;
  double chance = std::exp(-services);
  double alone = chance;
  double up_to = 0;
  double chance_left = 1;
  for (int count = 1;; ++count) {
    const double open = opening(count - 1);
    const double each = 1.0 / count;
    side.expiring += alone * open * rate;
    chance_left -= chance;
    chance *= services * each;
    alone *= arrivals * open * each;
    up_to = up_to * services * each + alone;
    const bool is_complete = alone <= kNegligible * up_to;
    if (is_complete && count < services) return {side.waiting + up_to / chance * chance_left, side.expiring};
    side.waiting += up_to;
    if (!(count <= services || up_to > kNegligible * side.waiting)) return side;
  }
}

// A stream that is steadier than Poisson's is taken to have gaps of two exponential stages, which can give any
// dispersion from a half to 1.

/// That of its count over a time of this length.
double dispersion_over(const Stream& stream, double time) {
  const double steadiness = 1 - stream.dispersion;
  return steadiness > 0 ? 1 - steadiness * (1 - growth(-2 * stream.rate * time / steadiness)) : 1;
}

/// The chance that a gap is under `arrivals` times its mean, with a gap of x times that weighed by exp(-fade x).
double chance_of_gap(double dispersion, double arrivals, double fade) {
  const auto weighed = [&](double mean) { return arrivals * growth(-arrivals * (1 / mean + fade)); };
  if (dispersion >= 1) return weighed(1);
  const double apart = std::sqrt(std::max(1e-4, 2 * dispersion - 1));
  return (weighed((1 + apart) / 2) - weighed(std::max(1e-300, (1 - apart) / 2))) / apart;
}

double after_failures(double dispersion, double success) { return std::max(1e-2, 1 + success * (dispersion - 1)); }

}  // namespace

double Places::open_share(double waiting) const {
  return std::max(0.0, std::min({1.0, (modes - waiting) / needed, size - waiting}));
}

Meeting swap_streams(const Stream& first, Wait first_wait, const Stream& second, Wait second_wait, double success,
                     double swap_werner) {
  Meeting meeting{.success = success};
  if (!(first.rate > 0 && second.rate > 0)) return meeting;
  const std::array streams{&first, &second};
  const std::array fades{first_wait.fade, second_wait.fade};
  const double longest = kLongestQueue / std::max(first.rate, second.rate);
  const std::array waits{std::min(first_wait.longest, longest), std::min(second_wait.longest, longest)};
  // Steady streams fill a queue as faster ones of smaller ebits would, as in the diffusion approximation.
  const double usual_wait = (waits[0] + waits[1]) / 2;
  const double bulk = (dispersion_over(first, usual_wait) + dispersion_over(second, usual_wait)) / 2;

  std::array<Side, 2> sides;
  double matches = 0;
  double faded_matches = 0;
  for (const int side : {0, 1}) {
    const double rate = streams[side]->rate / bulk;
    const double service = streams[1 - side]->rate / bulk;
    const Opening opening(*streams[side], bulk);
    sides[side] = side_of(opening, rate, service, waits[side]);
    matches += service * sides[side].waiting;
    // Fading weighs a wait as a faster partner would.
    const Side faded = fades[side] > 0 ? side_of(opening, rate, service + fades[side], waits[side]) : sides[side];
    faded_matches += service * faded.waiting;
  }
  if (!(matches > 0)) return meeting;

  const double all = 1 + sides[0].waiting + sides[1].waiting;
  Stream& made = meeting.made;
  made = {success * bulk * (matches / all), first.werner * second.werner * swap_werner * (faded_matches / matches),
          first.worst_werner * second.worst_werner * swap_werner *
              std::exp(-std::max(fades[0] * waits[0], fades[1] * waits[1]))};
  made.is_one_link = false;
  meeting.waits = waits;
  std::array<double, 2> steadiness{};
  for (const int side : {0, 1}) {
    meeting.taken[side] = matches / (matches + sides[side].expiring);
    // An input holds the swap back whenever none of its own ebits waits.
    const double pull = (1 + sides[1 - side].waiting) / all;
    made.ends[side] = streams[side]->ends[0];
    made.ends[side].pull *= pull;
    steadiness[side] = (1 - streams[side]->dispersion) * pull * meeting.taken[side];
  }
  // Where each input is awaited in turn, a count has two thirds of the variance. The second term makes that exact for
  // very short waits and for one mode; the power between those fits simulated counts to within 0.05.
  const double balance = 2 * std::sqrt(sides[0].waiting / all * sides[1].waiting / all);
  const double taken = std::sqrt(meeting.taken[0] * meeting.taken[1]);
  const double own = balance * taken * (1.0 / 3 + (1 + 5 * std::pow(taken, 4)) / 6 / all);
  // The lull after each ebit overlaps those of the inputs.
  made.dispersion = after_failures(1 - std::hypot(own, steadiness[0], steadiness[1]), success);
  return meeting;
}

Meeting purify_stream(const Stream& stream, Wait wait, double fading) {
  Meeting meeting;
  const double twin_rate = stream.rate * Opening(stream, 1)(1);
  const auto has_room = [](const Places& end) { return std::min(end.modes, end.size) > end.rounds + 1; };
  if (!(twin_rate > 0 && wait.longest > 0) || !std::ranges::all_of(stream.ends, has_room)) return meeting;
  const double longest = std::min(wait.longest, kLongestQueue / twin_rate);
  const double arrivals = twin_rate * longest;
  const double paired = chance_of_gap(stream.dispersion, arrivals, 0);
  if (!(paired > 0)) return meeting;
  const double faded = chance_of_gap(stream.dispersion, arrivals, wait.fade / twin_rate) / paired;
  const auto [success, werner] = purified(stream.werner * faded, stream.werner);
  const double worst = purified(stream.worst_werner * std::exp(-wait.fade * longest), stream.worst_werner).werner;
  meeting = {stream, success, {2 * paired / (1 + paired)}, {longest}};
  Stream& made = meeting.made;
  made.rate = success * paired / (1 / stream.rate + paired / twin_rate);
  made.werner = werner * fading;
  made.worst_werner = worst * fading;
  const double inherited = (1 - stream.dispersion) * paired / (1 + paired);
  made.dispersion = after_failures(1 - paired * paired * (2 - paired) / 2 - inherited, success);
  const double elasticity = 1 + (1 - paired) * arrivals / paired / (1 + paired);
  for (Places& end : made.ends) {
    end.needed = std::max(1.0, std::min(end.needed, end.modes - ++end.rounds / 2.0));
    end.pull *= std::min(2.0, elasticity);
  }
  return meeting;
}

}  // namespace quesat::optics

#include "kernels/resample_axis.h"

#include <algorithm>
#include <limits>
#include <stdexcept>

namespace framefarm {
namespace {

// Rounds the running sum, not each weight, so that the weights add up to exactly 1 and flat areas stay flat.
std::vector<int16_t> Quantise(std::span<const double> weights, int bits) {
  std::vector<int16_t> result;
  double sum = 0;
  int given = 0;
  for (const double weight : weights) {
    sum += weight;
    const int total = static_cast<int>(std::clamp(sum, -1e3, 1e3) * (1 << bits) + 0.5);
    if (total - given != static_cast<int16_t>(total - given)) {
      throw std::invalid_argument("the resizer's parameters give weights too large for integer samples");
    }
    result.push_back(static_cast<int16_t>(total - given));
    given = total;
  }
  return result;
}

}  // namespace

ResampleAxis::ResampleAxis(const Params& params, int sample_bytes, bool even_offsets)
    : source_size(params["sourceSize"].Int()), taps(params["taps"].Int()), offsets(params["offsets"].Array<int32_t>()) {
  size = static_cast<int>(offsets.size());
  const int given_taps = taps;
  const auto given = params["weights"].Array<double>();
  const bool inside = std::ranges::all_of(offsets, [&](int at) { return at >= 0 && at <= source_size - taps; });
  if (size == 0 || taps < 1 || given.size() != offsets.size() * taps || !inside || !std::ranges::is_sorted(offsets)) {
    throw std::invalid_argument("resampling windows must lie within the source, in order");
  }

  const size_t padded = (offsets.size() + kGroup - 1) / kGroup * kGroup;
  if (sample_bytes == 4) {
    weights.assign(given.begin(), given.end());
    weights.resize(padded * taps);
  } else {
    const bool widened = even_offsets && std::ranges::any_of(offsets, [](int at) { return at % 2; });
    taps = (given_taps + widened + 1) / 2 * 2;
    pairs.resize(padded * taps / 2);
    const int bits = sample_bytes == 1 ? kWeightBits<uint8_t> : kWeightBits<uint16_t>;
    for (size_t i = 0; i < offsets.size(); ++i) {
      size_t at = i * taps + (widened ? offsets[i] % 2 : 0);
      if (widened) offsets[i] -= offsets[i] % 2;
      for (const int16_t weight : Quantise(std::span(given).subspan(i * given_taps, given_taps), bits)) {
        pairs[at / 2] |= static_cast<int32_t>(uint32_t{static_cast<uint16_t>(weight)} << (at % 2 * 16));
        ++at;
      }
    }
  }
  offsets.resize(padded, offsets.back());
}

}  // namespace framefarm

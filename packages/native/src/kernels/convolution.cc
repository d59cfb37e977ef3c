#include "kernels/convolution.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace framefarm {
namespace {

std::vector<Convolution::Tap> TapsOf(const std::vector<float>& weights, int columns) {
  std::vector<Convolution::Tap> taps;
  for (int i = 0; i < std::ssize(weights); ++i) {
    if (weights[i] != 0) taps.push_back({i / columns, i % columns, weights[i]});
  }
  return taps;
}

std::optional<Convolution::Narrow> NarrowForm(std::vector<float> weights, int columns, float divisor) {
  int exponent = 0;
  if (std::frexp(divisor, &exponent) != 0.5f || exponent < 1 || exponent > 15) return std::nullopt;
  weights[weights.size() / 2] -= divisor;
  double gains = 0;
  double losses = 0;
  for (float weight : weights) {
    if (weight != std::trunc(weight)) return std::nullopt;
    (weight > 0 ? gains : losses) += std::abs(weight);
  }
  if (255 * std::max(gains, losses) + divisor / 2 > std::numeric_limits<int16_t>::max()) return std::nullopt;
  return Convolution::Narrow{TapsOf(weights, columns), exponent - 1};
}

}  // namespace

Convolution::Convolution(const Params& params)
    : columns(params["columns"].Int()), scale(1 / params["divisor"].Float()), bias(params["bias"].Float()) {
  const auto weights = params["weights"].Array<float>();
  if (columns < 1 || weights.size() % 2 == 0 || weights.size() % columns != 0) {
    throw std::invalid_argument("a convolution needs odd numbers of rows and columns");
  }
  rows = static_cast<int>(weights.size()) / columns;
  taps = TapsOf(weights, columns);
  if (bias == 0) narrow = NarrowForm(weights, columns, params["divisor"].Float());
}

}  // namespace framefarm

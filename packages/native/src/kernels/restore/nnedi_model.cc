#include "kernels/restore/nnedi_model.h"

namespace framefarm::nnedi {
namespace {

void Require(bool holds) {
  if (!holds) throw std::invalid_argument("the networks of nnedi do not have the sizes that they claim");
}

}  // namespace

Model::Model(const Params& params) : integer(params["sampleBytes"].Int() == 1) {
  if (const Params& given = params["prescreener"]; given.present()) {
    span = given["span"].Int();
    prescreener = given["weights"].Array<float>();
    Require((span == 1 && prescreener.size() == 4 * (49 + 5 + 9)) || (span == 4 && prescreener.size() == 4 * (65 + 5)));
  }
  const Params& predictor = params["predictor"];
  columns = predictor["columns"].Int();
  rows = predictor["rows"].Int();
  networks = predictor["networks"].Int();
  least_variance = predictor["leastVariance"].Float();
  scales = predictor["scales"].Array<float>();
  biases = predictor["biases"].Array<float>();
  Require(columns >= 8 && columns <= 48 && columns % 8 == 0 && (rows == 4 || rows == 6));
  Require((networks == 1 || networks == 2) && least_variance > 0);
  panels = static_cast<int>(biases.size()) / (networks * kPanel);
  Require(panels > 0 && std::ssize(biases) == networks * panels * kPanel && scales.size() == biases.size());

  const size_t count = biases.size() * taps();
  if (integer) {
    const auto given = predictor["weights"].Array<int16_t>();
    Require(given.size() == count);
    pairs = hwy::AllocateAligned<int16_t>(count);
    for (size_t i = 0; i < count; ++i) pairs[PairedIndex(i)] = given[i];
  } else {
    const auto given = predictor["weights"].Array<float>();
    Require(given.size() == count);
    weights = hwy::AllocateAligned<float>(count);
    std::ranges::copy(given, weights.get());
  }
}

}  // namespace framefarm::nnedi

// Sums planes, and moves the sum between the grids of luma and chroma by repeating or averaging. It rounds only once.

#include "kernels/regrid.h"

#include <algorithm>
#include <variant>

#include "engine/kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/regrid.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

// `in` has room for one sample before it, and both have room for two vectors after them.
void HalveRow(float* in, int width, const std::array<float, 3> taps, float* out) {
  const hn::CappedTag<float, 16> d;
  in[-1] = in[0];
  in[width] = in[width - 1];
  for (int x = 0; 2 * x < width; x += static_cast<int>(hn::Lanes(d))) {
    hn::Vec<decltype(d)> before, at, after;
    hn::LoadInterleaved2(d, in + 2 * x - 1, before, at);
    hn::LoadInterleaved2(d, in + 2 * x, at, after);
    const auto sum = hn::Add(hn::Mul(before, hn::Set(d, taps[0])), hn::Mul(at, hn::Set(d, taps[1])));
    hn::StoreU(hn::Add(sum, hn::Mul(after, hn::Set(d, taps[2]))), d, out + x);
  }
}

void DoubleRow(const float* in, int width, float* out) {
  const hn::CappedTag<float, 16> d;
  for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
    const auto v = hn::LoadU(d, in + x);
    hn::StoreInterleaved2(v, v, d, out + 2 * x);
  }
}

template <typename T>
void RegridRows(const Frame& input, const Regridding& grid, const Plane& target) {
  const hn::CappedTag<float, 16> d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  const int span = grid.width, out_width = target.width;
  const int rows = 1 << std::max(0, -grid.shift_y);
  const auto bias = hn::Set(d, grid.bias), peak = hn::Set(d, grid.peak);
  const size_t room = std::max(span, out_width) + 64;
  std::vector<float> scratch(2 * room);
  for (int y = 0; y < target.height; ++y) {
    float* row = scratch.data() + 1;
    float* spare = row + room;
    std::fill_n(row, span, 0.0f);
    for (int i = 0; i < rows; ++i) {
      const int from = grid.top + std::min((y >> std::max(0, grid.shift_y)) * rows + i, grid.height - 1);
      for (const auto& term : grid.terms) {
        const T* in = input[term.plane].Row<T>(from) + grid.left;
        const auto weight = hn::Set(d, term.weight / rows);
        for (int x = 0; x < span; x += lanes) {
          hn::StoreU(hn::Add(hn::LoadU(d, row + x), hn::Mul(LoadAsFloat(d, in + x), weight)), d, row + x);
        }
      }
    }
    for (int shift = grid.shift_x, width = span; shift < 0; ++shift, width = (width + 1) / 2) {
      HalveRow(row, width, grid.taps, spare);
      std::swap(row, spare);
    }
    if (grid.shift_x > 0) {
      DoubleRow(row, span, spare);
      row = spare;
    }
    T* out = target.Row<T>(y);
    for (int x = 0; x < out_width; x += lanes) StoreFromFloat(hn::Add(hn::LoadU(d, row + x), bias), d, peak, out + x);
  }
}

void RegridPlane(const Frame& input, const Regridding& grid, const Plane& target) {
  VisitSampleType(target.sample_bytes, [&]<typename T>(T) { RegridRows<T>(input, grid, target); });
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(RegridPlane);

namespace {

int Shifted(int size, int shift) {
  if (shift < -2 || shift > 1) throw std::invalid_argument("a grid's shift must be from -2 to 1");
  return shift >= 0 ? size << shift : (size + (1 << -shift) - 1) >> -shift;
}

class Regrid : public Kernel {
 public:
  explicit Regrid(const Params& params) {
    for (const Params& p : params["planes"].Items()) {
      if (p["keep"].present()) {
        planes_.emplace_back(p["keep"].Int());
        continue;
      }
      std::vector<Regridding::Term> terms;
      for (const Params& term : p["terms"].Items()) terms.push_back({term["plane"].Int(), term["weight"].Float()});
      const auto& taps = p["taps"].Items();
      planes_.emplace_back(Regridding{terms, p["bias"].Float(), params["peak"].Float(), p["left"].Int(), p["top"].Int(),
                                      p["width"].Int(), p["height"].Int(), p["shiftX"].Int(), p["shiftY"].Int(),
                                      std::array{taps.at(0).Float(), taps.at(1).Float(), taps.at(2).Float()}});
    }
  }

  Frame Run(const Work& work) override {
    const Frame& input = work.input();
    const int sample_bytes = input.at(0).sample_bytes;
    Frame frame;
    for (const auto& recipe : planes_) {
      if (const int* kept = std::get_if<int>(&recipe)) {
        frame.push_back(input.at(*kept));
        continue;
      }
      const auto& grid = std::get<Regridding>(recipe);
      for (const auto& term : grid.terms) {
        const Plane& plane = input.at(term.plane);
        if (grid.left < 0 || grid.top < 0 || grid.width > plane.width - grid.left ||
            grid.height > plane.height - grid.top || plane.sample_bytes != sample_bytes) {
          throw std::invalid_argument("a window must lie within planes of one sample type");
        }
      }
      frame.push_back(Plane::Allocate(work.pool, Shifted(grid.width, grid.shift_x), Shifted(grid.height, grid.shift_y),
                                      sample_bytes));
      HWY_DYNAMIC_DISPATCH(RegridPlane)(input, grid, frame.back());
    }
    return frame;
  }

 private:
  std::vector<std::variant<int, Regridding>> planes_;
};

const bool kRegistered = RegisterKernel<Regrid>("regrid");

}  // namespace
}  // namespace framefarm
#endif

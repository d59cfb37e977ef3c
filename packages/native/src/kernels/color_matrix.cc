// A colour matrix for any sample type: between RGB and YUV, and from RGB to grey.

#include "kernels/color_matrix.h"

#include "engine/kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/color_matrix.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/clamp-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

// `row` is a copy, so that the compiler knows that stores do not change it.
template <typename T>
void WeighRow(const Frame& source, int y, const MatrixRow row, T* out) {
  const hn::ScalableTag<float> d;
  const std::array<const T*, 3> in{source[0].Row<T>(y), source[1].Row<T>(y), source[2].Row<T>(y)};
  const int width = source[0].width;
  for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
    auto sum = hn::Set(d, row.bias);
#pragma GCC unroll 3
    for (size_t i = 0; i < in.size(); ++i) {
      const auto centred = hn::Sub(LoadAsFloat(d, in[i] + x), hn::Set(d, row.zeros[i]));
      sum = hn::Add(sum, hn::Mul(centred, hn::Set(d, row.weights[i])));
    }
    const auto high = hn::Set(d, row.high);
    if constexpr (std::is_same_v<T, float>) sum = Within(sum, hn::Set(d, row.low), high);
    StoreFromFloat(sum, d, high, out + x);
  }
}

void WeighPlanes(const Frame& source, const Frame& target, std::span<const MatrixRow> rows) {
  VisitSampleType(source[0].sample_bytes, [&]<typename T>(T) {
    for (int y = 0; y < source[0].height; ++y) {
      for (size_t i = 0; i < rows.size(); ++i) WeighRow(source, y, rows[i], target[i].Row<T>(y));
    }
  });
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(WeighPlanes);

namespace {

class ColorMatrix : public Kernel {
 public:
  explicit ColorMatrix(const Params& params) {
    for (const Params& p : params["rows"].Items()) {
      rows_.push_back(
          {Three(params["zeros"]), Three(p["weights"]), p["bias"].Float(), p["low"].Float(), p["high"].Float()});
    }
  }

  Frame Run(const Work& work) override {
    const Frame& input = work.input();
    const Plane& first = input.at(0);
    for (const Plane& other : {input.at(1), input.at(2)}) {
      if (other.width != first.width || other.height != first.height || other.sample_bytes != first.sample_bytes) {
        throw std::invalid_argument("a colour matrix needs planes of one size and type");
      }
    }
    Frame frame(rows_.size());
    for (Plane& plane : frame) plane = Plane::Allocate(work.pool, first.width, first.height, first.sample_bytes);
    HWY_DYNAMIC_DISPATCH(WeighPlanes)(input, frame, rows_);
    frame.insert(frame.end(), input.begin() + 3, input.end());
    return frame;
  }

 private:
  static std::array<float, 3> Three(const Params& list) {
    const auto& items = list.Items();
    return {items.at(0).Float(), items.at(1).Float(), items.at(2).Float()};
  }

  std::vector<MatrixRow> rows_;
};

const bool kRegistered = RegisterKernel<ColorMatrix>("colorMatrix");

}  // namespace
}  // namespace framefarm
#endif

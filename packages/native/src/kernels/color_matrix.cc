// A colour matrix for any sample type: between RGB and YUV, and from RGB to grey.

#include "kernels/color_matrix.h"

#include "engine/kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/color_matrix.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

// `rows` are copies, so that the compiler knows that stores do not change them. They share their zeros.
template <typename T, size_t kRows>
void WeighRows(const Frame& source, const Frame& target, const std::array<MatrixRow, kRows> rows) {
  const hn::ScalableTag<float> d;
  const int width = source[0].width;
  for (int y = 0; y < source[0].height; ++y) {
    const std::array<const T*, 3> in{source[0].Row<T>(y), source[1].Row<T>(y), source[2].Row<T>(y)};
    std::array<T*, kRows> out;
    for (size_t r = 0; r < kRows; ++r) out[r] = target[r].Row<T>(y);
    for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
      const auto centred = [&](int i)
                               HWY_ATTR { return hn::Sub(LoadAsFloat(d, in[i] + x), hn::Set(d, rows[0].zeros[i])); };
      const hn::Vec<decltype(d)> samples[] = {centred(0), centred(1), centred(2)};
#pragma GCC unroll 3
      for (size_t r = 0; r < kRows; ++r) {
        auto sum = hn::Set(d, rows[r].bias);
#pragma GCC unroll 3
        for (size_t i = 0; i < in.size(); ++i) sum = hn::Add(sum, hn::Mul(samples[i], hn::Set(d, rows[r].weights[i])));
        StoreFromFloat(sum, d, hn::Set(d, rows[0].peak), out[r] + x);
      }
    }
  }
}

void WeighPlanes(const Frame& source, const Frame& target, std::span<const MatrixRow> rows) {
  VisitSampleType(source[0].sample_bytes, [&]<typename T>(T) {
    if (rows.size() == 3) return WeighRows<T, 3>(source, target, {rows[0], rows[1], rows[2]});
    for (size_t r = 0; r < rows.size(); ++r) WeighRows<T, 1>(source, {target[r]}, {rows[r]});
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
      rows_.push_back({Three(params["zeros"]), Three(p["weights"]), p["bias"].Float(), params["peak"].Float()});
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

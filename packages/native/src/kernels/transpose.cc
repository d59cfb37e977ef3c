// Exchanges rows and columns. With a flipped view before or after, that is a quarter turn.

#include <algorithm>

#include "engine/kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/transpose.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

#if HWY_TARGET == HWY_SCALAR || HWY_HAVE_SCALABLE || HWY_TARGET == HWY_SVE_256 || HWY_TARGET == HWY_SVE2_128
// These targets have no vectors that an array can hold.
template <typename T>
constexpr int kSide = 1;

template <typename T>
HWY_INLINE void TransposeSquare(const uint8_t* in, ptrdiff_t, uint8_t* out, ptrdiff_t) {
  std::memcpy(out, in, sizeof(T));
}
#else
template <typename T>
constexpr int kSide = 16 / sizeof(T);

// Interleaving the upper half of the rows with the lower rotates the bits of (row, column) by one, so log2(side)
// rounds exchange the two.
template <typename T>
HWY_INLINE void TransposeSquare(const uint8_t* in, ptrdiff_t in_stride, uint8_t* out, ptrdiff_t out_stride) {
  constexpr int side = kSide<T>;
  const hn::Full128<T> d;
  hn::Vec<decltype(d)> rows[side], mixed[side];
#pragma GCC unroll 16
  for (int i = 0; i < side; ++i) rows[i] = hn::LoadU(d, reinterpret_cast<const T*>(in + i * in_stride));
#pragma GCC unroll 4
  for (int round = 1; round < side; round *= 2) {
#pragma GCC unroll 8
    for (int i = 0; i < side / 2; ++i) {
      mixed[2 * i] = hn::InterleaveLower(d, rows[i], rows[i + side / 2]);
      mixed[2 * i + 1] = hn::InterleaveUpper(d, rows[i], rows[i + side / 2]);
    }
#pragma GCC unroll 16
    for (int i = 0; i < side; ++i) rows[i] = mixed[i];
  }
#pragma GCC unroll 16
  for (int i = 0; i < side; ++i) hn::StoreU(rows[i], d, reinterpret_cast<T*>(out + i * out_stride));
}
#endif

template <typename T>
void TransposeSamples(const Plane& source, const Plane& target) {
  constexpr int side = kSide<T>;
  // A band of this many rows fills a cache line in each row of the target.
  constexpr int band = 64 / sizeof(T);
  const int width = source.width / side * side;
  const int height = source.height / side * side;
  for (int top = 0; top < height; top += band) {
    for (int x = 0; x < width; x += side) {
      for (int y = top; y < std::min(top + band, height); y += side) {
        TransposeSquare<T>(source.Row(y) + x * sizeof(T), source.stride, target.Row(x) + y * sizeof(T), target.stride);
      }
    }
  }
  for (int x = 0; x < source.width; ++x) {
    T* out = target.Row<T>(x);
    for (int y = x < width ? height : 0; y < source.height; ++y) out[y] = source.Row<T>(y)[x];
  }
}

void TransposePlane(const Plane& source, const Plane& target) {
  VisitSampleType(source.sample_bytes, [&]<typename T>(T) { TransposeSamples<T>(source, target); });
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(TransposePlane);

namespace {

class Transpose : public Kernel {
 public:
  explicit Transpose(const Params&) {}

  Frame Run(const Work& work) override {
    Frame frame;
    for (const Plane& source : work.input()) {
      frame.push_back(Plane::Allocate(work.pool, source.height, source.width, source.sample_bytes));
      HWY_DYNAMIC_DISPATCH(TransposePlane)(source, frame.back());
    }
    return frame;
  }
};

const bool kRegistered = RegisterKernel<Transpose>("transpose");

}  // namespace
}  // namespace framefarm
#endif

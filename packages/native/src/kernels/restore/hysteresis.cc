// Grows one mask into another. Both are packed to a bit a sample, where whole runs of a row are filled at a time.

#include <algorithm>

#include "kernels/restore/bit_plane.h"
#include "kernels/restore/mask_kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/restore/hysteresis.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/restore/row_bits-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

template <typename T>
void PackAs(const Plane& plane, BitPlane& bits) {
  const hn::ScalableTag<T> d;
  for (int y = 0; y < plane.height; ++y) {
    const T* row = plane.Row<T>(y);
    PackBits(d, plane.width, bits.Row(y),
             [&](int x) HWY_ATTR { return hn::Not(hn::Eq(hn::LoadU(d, row + x), hn::Zero(d))); });
  }
}

template <typename T>
void UnpackAs(BitPlane& room, BitPlane& unreached, T peak, const Plane& target) {
  const hn::ScalableTag<T> d;
  for (int y = 0; y < target.height; ++y) {
    const auto open = room.Row(y), dry = unreached.Row(y);
    T* out = target.Row<T>(y);
    for (int x = 0; x < target.width; x += static_cast<int>(hn::Lanes(d))) {
      hn::StoreU(hn::IfThenElseZero(hn::AndNot(MaskAt(d, dry, x), MaskAt(d, open, x)), hn::Set(d, peak)), d, out + x);
    }
  }
}

BitPlane PackNonZero(const Plane& plane) {
  BitPlane bits(plane.width, plane.height);
  VisitSampleType(plane.sample_bytes, [&]<typename T>(T) { PackAs<T>(plane, bits); });
  return bits;
}

void UnpackReached(BitPlane& room, BitPlane& unreached, float peak, const Plane& target) {
  VisitSampleType(target.sample_bytes, [&]<typename T>(T) { UnpackAs(room, unreached, static_cast<T>(peak), target); });
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(PackNonZero);
HWY_EXPORT(UnpackReached);

namespace {

// Clears the area around (x, y), diagonal neighbours included.
void ClearArea(BitPlane& bits, int x, int y, const Plane& size, std::vector<BitPlane::Run>& pending) {
  pending.push_back(bits.TakeRun(y, x));
  while (!pending.empty()) {
    const BitPlane::Run run = pending.back();
    pending.pop_back();
    const int end = std::min(run.end + 1, size.width);
    for (const int next : {run.y - 1, run.y + 1}) {
      if (next < 0 || next == size.height) continue;
      for (int at = std::max(run.begin - 1, 0); (at = bits.NextSet(next, at, end)) < end; at = pending.back().end) {
        pending.push_back(bits.TakeRun(next, at));
      }
    }
  }
}

class Hysteresis : public MaskKernel {
 public:
  explicit Hysteresis(const Params& params) : MaskKernel(params) {
    if (!(peak() >= 1)) throw std::invalid_argument("a mask's peak must be at least 1");
  }

 private:
  void Write(const Work& work, size_t plane, const Plane& target) const override {
    BitPlane seeds = HWY_DYNAMIC_DISPATCH(PackNonZero)(work.input()[plane]);
    BitPlane room = HWY_DYNAMIC_DISPATCH(PackNonZero)(PlaneLike(target, work, 1, plane));
    BitPlane unreached = room;
    std::vector<BitPlane::Run> pending;
    for (int y = 0; y < target.height; ++y) {
      for (size_t word = 0; word < seeds.Row(y).size(); ++word) {
        while (const uint64_t starts = seeds.Row(y)[word] & unreached.Row(y)[word]) {
          ClearArea(unreached, static_cast<int>(word * 64) + std::countr_zero(starts), y, target, pending);
        }
      }
    }
    HWY_DYNAMIC_DISPATCH(UnpackReached)(room, unreached, peak(), target);
  }
};

const bool kRegistered = RegisterKernel<Hysteresis>("hysteresis");

}  // namespace
}  // namespace framefarm
#endif

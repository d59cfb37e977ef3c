// Keeps the samples of an earlier picture for as long as a new one stays close to them.

#include <algorithm>

#include "engine/kernel.h"
#include "kernels/restore/rgb_bytes.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/restore/hold_similar.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <class V>
HWY_INLINE V Distance(V a, V b) {
  return hn::Or(hn::SaturatedSub(a, b), hn::SaturatedSub(b, a));
}

// Lowers `slack` to 0 where the rows differ by the threshold or more, and elsewhere leaves it above 0.
void MarkChanges(const uint8_t* fresh, const uint8_t* held, int width, int threshold, bool relative, uint8_t* slack) {
  if (!relative) {
    const hn::ScalableTag<uint8_t> d;
    const auto limit = hn::Set(d, static_cast<uint8_t>(threshold));
    for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
      const auto left = hn::SaturatedSub(limit, Distance(hn::LoadU(d, fresh + x), hn::LoadU(d, held + x)));
      hn::StoreU(hn::Min(left, hn::LoadU(d, slack + x)), d, slack + x);
    }
    return;
  }
  const hn::ScalableTag<uint16_t> d;
  const hn::Rebind<uint8_t, decltype(d)> d8;
  const auto peak = hn::Set(d, 255);
  const auto limit = hn::Set(d, static_cast<uint16_t>(threshold));
  for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
    const auto old = hn::PromoteTo(d, hn::LoadU(d8, held + x));
    const auto distance = Distance(hn::PromoteTo(d, hn::LoadU(d8, fresh + x)), old);
    const auto left = hn::SaturatedSub(hn::Mul(limit, hn::Max(old, hn::Sub(peak, old))), hn::Mul(distance, peak));
    const auto least = hn::Min(left, hn::PromoteTo(d, hn::LoadU(d8, slack + x)));
    hn::StoreU(hn::DemoteTo(d8, hn::BitCast(hn::RebindToSigned<decltype(d)>(), least)), d8, slack + x);
  }
}

void TakeChanges(const uint8_t* fresh, const uint8_t* held, int width, const uint8_t* slack, uint8_t* out) {
  const hn::ScalableTag<uint8_t> d;
  for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
    const auto changed = hn::Eq(hn::LoadU(d, slack + x), hn::Zero(d));
    hn::StoreU(hn::IfThenElse(changed, hn::LoadU(d, fresh + x), hn::LoadU(d, held + x)), d, out + x);
  }
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(MarkChanges);
HWY_EXPORT(TakeChanges);

namespace {

class HoldSimilar : public Kernel {
 public:
  explicit HoldSimilar(const Params& params) {
    size_t plane = 0;
    for (const Params& p : params["planes"].Items()) {
      if (p.present()) {
        if (groups_.empty() || !params["grouped"].Bool()) groups_.emplace_back();
        groups_.back().push_back({plane, p["threshold"].Int(), p["relative"].Bool()});
      }
      ++plane;
    }
  }

  Frame Run(const Work& work) override {
    const Frame& fresh = RgbBytes(work.input(0));
    const Frame& held = RgbBytes(work.input(1));
    const int width = fresh[0].width, height = fresh[0].height;
    if (held.size() != fresh.size() || held[0].width != width || held[0].height != height) {
      throw std::invalid_argument("holdSimilar needs two frames of one size");
    }
    Frame target = fresh;
    const Plane slack_row = Plane::Allocate(work.pool, width, 1, 1);
    uint8_t* slack = slack_row.Row(0);
    for (const auto& group : groups_) {
      for (const Test& test : group) target.at(test.plane) = Plane::Allocate(work.pool, width, height, 1);
      for (int y = 0; y < height; ++y) {
        std::fill_n(slack, width, uint8_t{255});
        for (const auto& [i, threshold, relative] : group) {
          HWY_DYNAMIC_DISPATCH(MarkChanges)(fresh[i].Row(y), held[i].Row(y), width, threshold, relative, slack);
        }
        for (const Test& test : group) {
          const size_t i = test.plane;
          HWY_DYNAMIC_DISPATCH(TakeChanges)(fresh[i].Row(y), held[i].Row(y), width, slack, target[i].Row(y));
        }
      }
    }
    return target;
  }

 private:
  struct Test {
    size_t plane;
    int threshold;
    bool relative;
  };
  std::vector<std::vector<Test>> groups_;  // The planes of a group change together.
};

const bool kRegistered = RegisterKernel<HoldSimilar>("holdSimilar");

}  // namespace
}  // namespace framefarm
#endif

// Edge masks from the length of the gradient, for TEMmod.

#include <algorithm>
#include <array>
#include <optional>

#include "kernels/replace_planes.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/restore/gradient_mask.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr int kReach = 2;
using Rows = std::array<const uint8_t*, 2 * kReach + 1>;

template <int kType, class D>
HWY_INLINE void Derive(D d, const Rows& rows, int x, hn::Vec<D>& across, hn::Vec<D>& down) {
  const hn::Rebind<uint8_t, D> bytes;
  // The sample at an offset, less the opposite one.
  const auto rise = [&](int dx, int dy) HWY_ATTR {
    return hn::Sub(hn::PromoteTo(d, hn::LoadU(bytes, rows[kReach + dy] + x + dx)),
                   hn::PromoteTo(d, hn::LoadU(bytes, rows[kReach - dy] + x - dx)));
  };
  across = rise(1, 0);
  down = rise(0, 1);
  if constexpr (kType == 2 || kType == 4) {
    const auto inner = hn::Set(d, kType == 2 ? 74 : 25);
    const auto outer = hn::Set(d, kType == 2 ? 12 : 4);
    across = hn::Sub(hn::Mul(across, inner), hn::Mul(rise(2, 0), outer));
    down = hn::Sub(hn::Mul(down, inner), hn::Mul(rise(0, 2), outer));
  } else if constexpr (kType == 5) {
    const auto falling = rise(1, 1);
    const auto climbing = rise(1, -1);
    across = hn::Add(hn::Add(across, across), hn::Add(falling, climbing));
    down = hn::Add(hn::Add(down, down), hn::Sub(falling, climbing));
  }
}

template <int kType>
void ExactRow(const Rows rows, int threshold, float gain, uint8_t* out, int width) {
  const hn::ScalableTag<int32_t> d;
  const hn::Rebind<float, decltype(d)> floats;
  const hn::Rebind<uint8_t, decltype(d)> bytes;
  for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
    hn::Vec<decltype(d)> across, down, level;
    Derive<kType>(d, rows, x, across, down);
    const auto square = hn::Add(hn::Mul(across, across), hn::Mul(down, down));
    if (threshold > 0) {
      level = hn::IfThenElseZero(hn::Gt(square, hn::Set(d, threshold)), hn::Set(d, 255));
    } else {
      const auto length = hn::Mul(hn::Sqrt(hn::ConvertTo(floats, square)), hn::Set(floats, gain));
      level = hn::ConvertTo(d, hn::Min(hn::Add(length, hn::Set(floats, 0.5f)), hn::Set(floats, 255)));
    }
    hn::StoreU(hn::DemoteTo(bytes, level), bytes, out + x);
  }
}

// The length is taken as 15/16 of the larger component and 15/32 of the smaller, which errs by 6% at most.
template <int kType>
void EstimatedRow(const Rows rows, int threshold, float gain, uint8_t* out, int width) {
  const hn::ScalableTag<int16_t> d;
  const hn::RebindToUnsigned<decltype(d)> du;
  const hn::Rebind<uint8_t, decltype(d)> bytes;
  const auto limit = hn::Set(d, static_cast<int16_t>(std::min(threshold, INT16_MAX)));
  const auto white = hn::Set(d, 255);
  const int fixed = static_cast<int>(std::min(gain, 255.0f) * 65536);
  const auto whole = hn::Set(du, static_cast<uint16_t>(fixed >> 16));
  const auto fraction = hn::Set(du, static_cast<uint16_t>(fixed));
  // Keeps the product within 16 bits.
  const auto longest = hn::Set(du, fixed >> 16 ? 255 : UINT16_MAX);
  for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
    hn::Vec<decltype(d)> across, down, level;
    Derive<kType>(d, rows, x, across, down);
    across = hn::Abs(across);
    down = hn::Abs(down);
    auto length = hn::Add(hn::MulHigh(hn::BitCast(du, hn::Max(across, down)), hn::Set(du, 15 << 12)),
                          hn::MulHigh(hn::BitCast(du, hn::Min(across, down)), hn::Set(du, 15 << 11)));
    if (threshold > 0) {
      level = hn::IfThenElseZero(hn::Gt(hn::BitCast(d, length), limit), white);
    } else {
      length = hn::Min(length, longest);
      const auto scaled = hn::Add(hn::Mul(length, whole), hn::MulHigh(length, fraction));
      level = hn::BitCast(d, hn::Min(scaled, hn::BitCast(du, white)));
    }
    hn::StoreU(hn::DemoteTo(bytes, level), bytes, out + x);
  }
}

// `Group` has a byte for each luma sample beside one chroma sample.
template <typename Group>
void LinkGroups(const Frame& masks, bool both_ways) {
  const hn::ScalableTag<Group> d;
  const hn::Rebind<uint8_t, decltype(d)> bytes;
  const int rows = masks[0].height / masks[1].height;
  const int width = masks[1].width;
  for (int y = 0; y < masks[0].height; y += rows) {
    uint8_t* u = masks[1].Row(y / rows);
    uint8_t* v = masks[2].Row(y / rows);
    uint8_t* const luma = masks[0].Row(y);
    const ptrdiff_t stride = masks[0].stride;
    for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
      const auto own_u = hn::LoadU(bytes, u + x);
      const auto own_v = hn::LoadU(bytes, v + x);
      auto shared = both_ways ? hn::Or(own_u, own_v) : hn::Zero(bytes);
      auto any = hn::Zero(d);
      if constexpr (sizeof(Group) == 1) {
        any = shared;
      } else {
        any = hn::VecFromMask(d, hn::Ne(hn::PromoteTo(d, shared), any));
      }
      const auto from_chroma = any;
      for (int row = 0; row < rows; ++row) {
        Group* groups = reinterpret_cast<Group*>(luma + row * stride) + x;
        const auto group = hn::LoadU(d, groups);
        if (both_ways) hn::StoreU(hn::Or(group, from_chroma), d, groups);
        any = hn::Or(any, group);
      }
      if constexpr (sizeof(Group) == 1) {
        shared = any;
      } else {
        shared = hn::DemoteTo(bytes, hn::IfThenZeroElse(hn::Eq(any, hn::Zero(d)), hn::Set(d, 255)));
      }
      hn::StoreU(hn::Or(own_u, shared), bytes, u + x);
      hn::StoreU(hn::Or(own_v, shared), bytes, v + x);
    }
  }
}

}  // namespace

void MaskGradients(const Plane& source, const Plane& target, int type, int threshold, float gain, FramePool& pool) {
  static constexpr std::array kRowOfType{ExactRow<1>, ExactRow<2>, EstimatedRow<3>, EstimatedRow<4>, EstimatedRow<5>};
  const int width = source.width, height = source.height;
  const int border = type <= 2 ? type : 0;
  const Plane ring = Plane::Allocate(pool, width + 2 * kReach + Plane::kOverrun, 2 * kReach + 1, 1);
  const auto padded = [&](int y) { return ring.Row(std::clamp(y, 0, height - 1) % ring.height) + kReach; };
  for (int y = 0, ready = 0; y < height; ++y) {
    for (; ready <= std::min(y + kReach, height - 1); ++ready) {
      uint8_t* row = padded(ready);
      std::copy_n(source.Row(ready), width, row);
      std::fill_n(row - kReach, kReach, row[0]);
      std::fill_n(row + width, kReach, row[width - 1]);
    }
    uint8_t* out = target.Row(y);
    if (y < border || y >= height - border || width < border || (threshold == 0 && gain == 0)) {
      std::fill_n(out, width, 0);
      continue;
    }
    const Rows rows{padded(y - 2), padded(y - 1), padded(y), padded(y + 1), padded(y + 2)};
    kRowOfType.at(type - 1)(rows, threshold, gain, out, width);
    std::fill_n(out, border, 0);
    std::fill_n(out + width - border, border, 0);
  }
}

void LinkMasks(const Frame& masks, bool both_ways) {
  const int columns = masks[0].width / masks[1].width;
  (columns == 1 ? LinkGroups<uint8_t> : columns == 2 ? LinkGroups<int16_t> : LinkGroups<int32_t>)(masks, both_ways);
}

void InvertMask(const Plane& mask) {
  const hn::ScalableTag<uint8_t> d;
  for (int y = 0, width = mask.width; y < mask.height; ++y) {
    uint8_t* row = mask.Row(y);
    for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d)))
      hn::StoreU(hn::Not(hn::LoadU(d, row + x)), d, row + x);
  }
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(MaskGradients);
HWY_EXPORT(LinkMasks);
HWY_EXPORT(InvertMask);

namespace {

class GradientMask : public Kernel {
 public:
  explicit GradientMask(const Params& params)
      : type_(params["type"].Int()), link_(params["link"].Int()), invert_(params["invert"].Bool()) {
    for (const Params& p : params["planes"].Items()) {
      levels_.push_back(p.present() ? std::optional(Level{p["threshold"].Int(), p["gain"].Float()}) : std::nullopt);
    }
    if (link_ > 0 && !(levels_.size() >= 3 && levels_[0] && levels_[1] && levels_[2])) {
      throw std::invalid_argument("only three masks can be linked");
    }
  }

  Frame Run(const Work& work) override {
    if (work.input().size() != levels_.size()) throw std::invalid_argument("each plane needs a gradient level");
    const auto changes = [&](size_t i) { return levels_[i].has_value(); };
    const Frame masks = ReplacePlanes(work, changes, [&](size_t i, const Plane& source, const Plane& target) {
      HWY_DYNAMIC_DISPATCH(MaskGradients)(source, target, type_, levels_[i]->threshold, levels_[i]->gain, work.pool);
    });
    if (link_ > 0) HWY_DYNAMIC_DISPATCH(LinkMasks)(masks, link_ == 2);
    for (size_t i = 0; invert_ && i < masks.size(); ++i) {
      if (changes(i)) HWY_DYNAMIC_DISPATCH(InvertMask)(masks[i]);
    }
    return masks;
  }

 private:
  struct Level {
    int threshold;
    float gain;
  };
  int type_;
  int link_;
  bool invert_;
  std::vector<std::optional<Level>> levels_;
};

const bool kRegistered = RegisterKernel<GradientMask>("gradientMask");

}  // namespace
}  // namespace framefarm
#endif

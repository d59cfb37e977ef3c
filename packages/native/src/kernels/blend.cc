// Moves the samples in a region of each plane towards those of another picture, or towards a function of the two.

#include "kernels/blend.h"

#include <algorithm>
#include <optional>

#include "engine/kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/blend.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

using BlendTag = hn::CappedTag<float, 16>;

template <typename T>
HWY_INLINE hn::Vec<BlendTag> Quantised(hn::Vec<BlendTag> v) {
  if constexpr (std::is_same_v<T, float>) {
    return v;
  } else {
    return hn::Floor(v);
  }
}

// Not yet clamped. A `plain` job has neither aim nor gate.
template <typename T, bool plain>
HWY_INLINE hn::Vec<BlendTag> Blended(const BlendJob& job, int x, int y, float row_weight) {
  const BlendTag d;
  const auto a = LoadAsFloat(d, job.base.Row<T>(y) + x);
  auto aim = LoadAsFloat(d, job.over.Row<T>(y) + x);
  auto weight = hn::Set(d, row_weight);
  if (job.mask.data) {
    auto share = hn::Mul(LoadAsFloat(d, job.mask.Row<T>(y) + x), hn::Set(d, job.mask_scale));
    share = hn::Add(share, hn::Set(d, job.mask_bias));
    weight = hn::Mul(weight, job.whole_mask ? Quantised<T>(share) : share);
  }
  if (!plain && job.aimed) {
    const auto slope = hn::Add(hn::Mul(a, hn::Set(d, job.of_product)), hn::Set(d, job.of_over));
    aim = hn::Add(hn::Mul(aim, slope), hn::Mul(a, hn::Set(d, job.of_base)));
    aim = hn::Add(job.absolute ? hn::Abs(aim) : aim, hn::Set(d, job.offset));
    if (job.whole_aim) aim = Quantised<T>(aim);
  }
  if (!plain && job.high.data) {
    const auto lead = hn::Sub(LoadAsFloat(d, job.high.Row<T>(y) + x), LoadAsFloat(d, job.low.Row<T>(y) + x));
    weight = hn::IfThenElseZero(hn::Gt(lead, hn::Set(d, job.threshold)), weight);
  }
  const auto step = hn::Mul(hn::Sub(aim, a), weight);
  if constexpr (std::is_same_v<T, float>) return hn::Add(a, step);
  return hn::Add(a, hn::Floor(hn::Add(step, hn::Set(d, job.rounding))));
}

// The jobs are copies, so that stores of bytes cannot alias them.
template <typename T, bool plain>
void BlendRegionRows(const BlendJob job, const BlendJob luma, const Plane& target) {
  const BlendTag d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  const auto peak = hn::Set(d, job.peak);
  for (int y = 0; y < job.height; ++y) {
    T* out = target.Row<T>(job.top + y) + job.left;
    const float weight = job.row_weights ? job.weight * job.row_weights[y] : job.weight;
    for (int x = 0; x < job.width; x += lanes) {
      auto v = Blended<T, plain>(job, x, y, weight);
      if (!plain && job.reach > 0) {
        const auto level = Blended<T, false>(luma, x, y, luma.weight);
        const auto excess = hn::Max(hn::Sub(level, hn::Set(d, job.ceiling)), hn::Neg(level));
        const auto one = hn::Set(d, 1.0f);
        const auto kept = hn::Sub(one, hn::Mul(excess, hn::Set(d, 1 / job.reach)));
        const auto share = hn::Min(hn::IfThenElseZero(hn::Gt(kept, hn::Zero(d)), kept), one);
        const auto neutral = hn::Set(d, job.neutral);
        v = hn::Add(Quantised<T>(hn::Mul(hn::Sub(v, neutral), share)), neutral);
      }
      if (x + lanes <= job.width) {
        StoreFromFloat(v, d, peak, out + x);
      } else {
        // A whole vector would spoil the samples beside the region.
        T last[16];
        StoreFromFloat(v, d, peak, last);
        std::copy_n(last, job.width - x, out + x);
      }
    }
  }
}

void BlendPlane(const BlendJob& job, const BlendJob& luma, const Plane& target) {
  VisitSampleType(target.sample_bytes, [&]<typename T>(T) {
    if (job.aimed || job.high.data || job.reach > 0) return BlendRegionRows<T, false>(job, luma, target);
    BlendRegionRows<T, true>(job, luma, target);
  });
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(BlendPlane);

namespace {

struct Corner {
  int input, plane, left, top;
};

struct Recipe {
  BlendJob job;
  Corner base, over;
  std::optional<Corner> mask, high, low;
  std::vector<float> row_weights;
};

Corner ReadCorner(const Params& p) { return {p["input"].Int(), p["plane"].Int(), p["left"].Int(), p["top"].Int()}; }

Recipe ReadRecipe(const Params& p, int plane, float peak) {
  const auto flag = [](const Params& value) { return value.present() && value.Bool(); };
  Recipe recipe{};
  BlendJob& job = recipe.job;
  job.left = p["left"].Int();
  job.top = p["top"].Int();
  job.width = p["width"].Int();
  job.height = p["height"].Int();
  job.peak = peak;
  job.weight = p["weight"].Float();
  job.rounding = p["rounding"].Float();
  recipe.base = {0, plane, job.left, job.top};
  recipe.over = ReadCorner(p["over"]);
  if (const Params& rows = p["rowWeights"]; rows.present()) {
    recipe.row_weights = rows.Array<float>();
    if (std::ssize(recipe.row_weights) != job.height)
      throw std::invalid_argument("a blend needs a weight for each row");
  }
  if (const Params& aim = p["aim"]; aim.present()) {
    job.aimed = true;
    job.of_base = aim["base"].Float();
    job.of_over = aim["over"].Float();
    job.of_product = aim["product"].Float();
    job.offset = aim["offset"].Float();
    job.absolute = flag(aim["absolute"]);
    job.whole_aim = flag(aim["whole"]);
  }
  if (const Params& mask = p["mask"]; mask.present()) {
    recipe.mask = ReadCorner(mask["at"]);
    job.mask_scale = mask["scale"].Float();
    job.mask_bias = mask["bias"].Float();
    job.whole_mask = mask["whole"].Bool();
  }
  if (const Params& gate = p["gate"]; gate.present()) {
    recipe.high = ReadCorner(gate["high"]);
    recipe.low = ReadCorner(gate["low"]);
    job.threshold = gate["threshold"].Float();
  }
  if (const Params& bleach = p["bleach"]; bleach.present()) {
    job.neutral = bleach["neutral"].Float();
    job.ceiling = bleach["ceiling"].Float();
    job.reach = bleach["reach"].Float();
  }
  return recipe;
}

BlendJob Bind(const Recipe& recipe, const Work& work) {
  BlendJob job = recipe.job;
  const auto region = [&](const std::optional<Corner>& at) -> BlendRegion {
    if (!at) return {};
    const Plane& plane = work.input(at->input).at(at->plane);
    if (at->left < 0 || at->top < 0 || job.width < 1 || job.height < 1 || job.width > plane.width - at->left ||
        job.height > plane.height - at->top || plane.sample_bytes != work.input().at(0).sample_bytes) {
      throw std::invalid_argument("a blend must lie within planes of one sample type");
    }
    return {plane.Row(at->top) + ptrdiff_t{at->left} * plane.sample_bytes, plane.stride};
  };
  job.base = region(recipe.base);
  job.over = region(recipe.over);
  job.mask = region(recipe.mask);
  job.high = region(recipe.high);
  job.low = region(recipe.low);
  if (!recipe.row_weights.empty()) job.row_weights = recipe.row_weights.data();
  return job;
}

void CopyAround(const BlendJob& job, const Plane& source, const Plane& target) {
  const size_t from = static_cast<size_t>(job.left) * source.sample_bytes;
  const size_t to = from + static_cast<size_t>(job.width) * source.sample_bytes;
  for (int y = 0; y < source.height; ++y) {
    const auto row = source.RowBytes(y);
    const bool crossed = y >= job.top && y < job.top + job.height;
    std::ranges::copy(crossed ? row.first(from) : row, target.Row(y));
    if (crossed) std::ranges::copy(row.subspan(to), target.Row(y) + to);
  }
}

class Blend : public Kernel {
 public:
  explicit Blend(const Params& params) {
    for (const Params& p : params["planes"].Items()) {
      const int plane = static_cast<int>(recipes_.size());
      recipes_.emplace_back();
      if (!p.present()) continue;
      const BlendJob& job = recipes_.back().emplace(ReadRecipe(p, plane, params["peak"].Float())).job;
      const auto& luma = recipes_[0];
      if (job.reach > 0 && !(luma && luma->job.width == job.width && luma->job.height == job.height)) {
        throw std::invalid_argument("bleaching needs a blend of plane 0 of the same size");
      }
    }
  }

  Frame Run(const Work& work) override {
    Frame frame = work.input();
    for (size_t i = 0; i < recipes_.size(); ++i) {
      if (recipes_[i]) frame.at(i) = MakePlane(*recipes_[i], work);
    }
    return frame;
  }

 private:
  Plane MakePlane(const Recipe& recipe, const Work& work) const {
    const BlendJob job = Bind(recipe, work);
    const Plane& source = work.input()[recipe.base.plane];
    const Plane& over = work.input(recipe.over.input)[recipe.over.plane];
    const bool pastes =
        job.weight == 1 && !job.aimed && !job.mask.data && !job.high.data && !job.row_weights && job.reach <= 0;
    const auto fills = [&](const Plane& plane) { return job.width == plane.width && job.height == plane.height; };
    if (pastes && fills(source) && fills(over)) return over;

    Plane target = Plane::Allocate(work.pool, source.width, source.height, source.sample_bytes);
    CopyAround(job, source, target);
    if (pastes) {
      for (int y = 0; y < job.height; ++y) {
        std::copy_n(job.over.Row<uint8_t>(y), job.width * source.sample_bytes,
                    target.Row(job.top + y) + job.left * source.sample_bytes);
      }
    } else {
      HWY_DYNAMIC_DISPATCH(BlendPlane)(job, job.reach > 0 ? Bind(*recipes_[0], work) : job, target);
    }
    return target;
  }

  std::vector<std::optional<Recipe>> recipes_;
};

const bool kRegistered = RegisterKernel<Blend>("blend");

}  // namespace
}  // namespace framefarm
#endif

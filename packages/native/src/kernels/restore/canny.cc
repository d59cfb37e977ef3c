// Canny's edge detector. Blur, gradient and thinning hand each other single rows, so their floats stay in the cache.

#include "kernels/restore/canny.h"

#include "kernels/replace_planes.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/restore/canny.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {
namespace {

using Floats = hn::ScalableTag<float>;
using Output = CannySettings::Output;
using ThreeRows = std::array<const float*, 3>;
constexpr int kLanes = static_cast<int>(hn::MaxLanes(Floats()));

// The latest rows of a stage, with room on both sides.
class Ring {
 public:
  Ring(FramePool& pool, int width, int rows, int margin)
      : margin_((margin + 15) / 16 * 16), plane_(Plane::Allocate(pool, width + 2 * margin_ + 32, rows, sizeof(float))) {
    // Stale bytes in the overrun could be denormal numbers, which are slow.
    std::memset(plane_.data, 0, plane_.stride * rows);
  }
  float* operator[](int y) const { return plane_.Row<float>(y % plane_.height) + margin_; }

 private:
  int margin_;
  Plane plane_;
};

// `lines` holds, for each weight in turn, the two lines that share it.
template <typename T>
void SumLines(std::span<const void* const> lines, std::span<const float> weights, float* out, int width) {
  const Floats d;
  const auto line = [&](size_t i) { return static_cast<const T*>(lines[i]); };
  // Two sums at a time hide the latency of the additions. Float sources may only be overrun by one vector.
  for (int x = 0; x < width; x += 2 * kLanes) {
    const int x2 = x + kLanes < width ? x + kLanes : x;
    auto weight = hn::Set(d, weights[0]);
    auto first = hn::Mul(LoadAsFloat(d, line(0) + x), weight);
    auto second = hn::Mul(LoadAsFloat(d, line(0) + x2), weight);
    for (size_t k = 1; k < weights.size(); ++k) {
      const T *a = line(2 * k), *b = line(2 * k + 1);
      weight = hn::Set(d, weights[k]);
      first = hn::Add(first, hn::Mul(hn::Add(LoadAsFloat(d, a + x), LoadAsFloat(d, b + x)), weight));
      second = hn::Add(second, hn::Mul(hn::Add(LoadAsFloat(d, a + x2), LoadAsFloat(d, b + x2)), weight));
    }
    hn::StoreU(first, d, out + x);
    hn::StoreU(second, d, out + x2);
  }
}

// Without `directions`, gives only the magnitudes.
void GradientRow(const CannySettings& s, const ThreeRows rows, float* magnitudes, float* directions, int width) {
  const Floats d;
  const auto [before, centre, after] = s.taps;
  const auto [level, rising, upright, falling] = s.directions;
  const bool euclidean = s.euclidean;
  const auto scale = hn::Set(d, s.scale);
  for (int x = 0; x < width; x += kLanes) {
    const auto at = [&](int row, int dx) HWY_ATTR { return hn::LoadU(d, rows[row] + x + dx); };
    auto right = hn::Mul(hn::Sub(at(1, 1), at(1, -1)), hn::Set(d, centre));
    auto up = hn::Mul(hn::Sub(at(0, 0), at(2, 0)), hn::Set(d, centre));
    if (before != 0 || after != 0) {
      const auto first = hn::Set(d, before), last = hn::Set(d, after);
      right = hn::Add(
          right, hn::Add(hn::Mul(hn::Sub(at(0, 1), at(0, -1)), first), hn::Mul(hn::Sub(at(2, 1), at(2, -1)), last)));
      up = hn::Add(up,
                   hn::Add(hn::Mul(hn::Sub(at(0, -1), at(2, -1)), first), hn::Mul(hn::Sub(at(0, 1), at(2, 1)), last)));
    }
    const auto wide = hn::Abs(right), tall = hn::Abs(up);
    const auto length = euclidean ? hn::Sqrt(hn::Add(hn::Mul(wide, wide), hn::Mul(tall, tall))) : hn::Add(wide, tall);
    hn::StoreU(hn::Mul(length, scale), d, magnitudes + x);
    if (!directions) continue;
    // The tangents of 22.5 and 67.5 degrees.
    auto direction = hn::IfThenElse(hn::Gt(hn::Mul(right, up), hn::Zero(d)), hn::Set(d, rising), hn::Set(d, falling));
    direction = hn::IfThenElse(hn::Lt(tall, hn::Mul(wide, hn::Set(d, 0.41421354f))), hn::Set(d, level), direction);
    direction = hn::IfThenElse(hn::Ge(tall, hn::Mul(wide, hn::Set(d, 2.4142137f))), hn::Set(d, upright), direction);
    hn::StoreU(direction, d, directions + x);
  }
}

// A ridge is no lower than its two neighbours along the gradient.
void RidgeRow(const CannySettings& s, const ThreeRows rows, const float* directions, uint8_t* out, int width) {
  const Floats d;
  const hn::RebindToSigned<Floats> ints;
  const hn::Rebind<uint8_t, Floats> bytes;
  const auto level = hn::Set(d, s.directions[0]), rising = hn::Set(d, s.directions[1]);
  const auto upright = hn::Set(d, s.directions[2]);
  const auto low = hn::Set(d, std::max(s.low, 1e-30f)), high = hn::Set(d, s.high);
  for (int x = 0; x < width; x += kLanes) {
    const auto rivals = [&](int dx, int dy) HWY_ATTR {
      return hn::Max(hn::LoadU(d, rows[1 + dy] + x + dx), hn::LoadU(d, rows[1 - dy] + x - dx));
    };
    const auto direction = hn::LoadU(d, directions + x);
    auto rival = hn::IfThenElse(hn::Eq(direction, level), rivals(1, 0), rivals(1, 1));
    rival = hn::IfThenElse(hn::Eq(direction, rising), rivals(1, -1), rival);
    rival = hn::IfThenElse(hn::Eq(direction, upright), rivals(0, 1), rival);
    const auto own = hn::LoadU(d, rows[1] + x);
    const auto kind =
        hn::IfThenElse(hn::RebindMask(ints, hn::Ge(own, high)), hn::Set(ints, kStrongRidge), hn::Set(ints, kWeakRidge));
    const auto ridge = hn::RebindMask(ints, hn::And(hn::Ge(own, rival), hn::Ge(own, low)));
    hn::StoreU(hn::DemoteTo(bytes, hn::IfThenElseZero(ridge, kind)), bytes, out + x);
  }
  out[0] = out[width - 1] = kNoRidge;
}

template <typename T>
void WriteRow(const float* row, float peak, bool limited, T* out, int width) {
  const Floats d;
  const auto limit = hn::Set(d, peak);
  for (int x = 0; x < width; x += kLanes) {
    auto value = hn::LoadU(d, row + x);
    if constexpr (std::is_integral_v<T>) value = hn::Add(value, hn::Set(d, 0.5f));
    StoreFromFloat(limited ? hn::IfThenElse(hn::Lt(value, limit), value, limit) : value, d, limit, out + x);
  }
}

// Edges become `peak` or, with `keep`, stay as they are in `out`. All else becomes 0.
template <typename T>
void WriteEdges(const uint8_t* ridges, bool keep, float peak, T* out, int width) {
  const hn::ScalableTag<T> d;
  const hn::Rebind<uint8_t, decltype(d)> bytes;
  for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
    hn::Vec<decltype(d)> kind;
    if constexpr (sizeof(T) == 1) {
      kind = hn::LoadU(d, ridges + x);
    } else if constexpr (sizeof(T) == 2) {
      kind = hn::PromoteTo(d, hn::LoadU(bytes, ridges + x));
    } else {
      kind = LoadAsFloat(d, ridges + x);
    }
    const auto edge = keep ? hn::LoadU(d, out + x) : hn::Set(d, static_cast<T>(peak));
    hn::StoreU(hn::IfThenElseZero(hn::Gt(kind, hn::Set(d, T{kWeakRidge})), edge), d, out + x);
  }
}

class Detector {
 public:
  Detector(const CannySettings& settings, const Plane& source, const Plane& target, FramePool& pool)
      : s_(settings),
        source_(source),
        target_(target),
        width_(source.width),
        radius_(static_cast<int>(settings.weights.size()) - 1),
        column_sums_(pool, width_, 1, radius_),
        blurred_(pool, width_, 3, 1),
        magnitudes_(pool, width_, 3, 1),
        directions_(pool, width_, 2, 0),
        lines_(2 * settings.weights.size()) {
    if (s_.output == Output::kEdges || s_.output == Output::kEdgeDirections) {
      ridges_ = Plane::Allocate(pool, width_, source.height, 1);
    }
  }

  void Run() {
    const int last = source_.height - 1;
    if (s_.output == Output::kBlur) {
      for (int y = 0; y <= last; ++y) Write(Blur(y), y);
      return;
    }
    Blur(0);
    for (int y = 0; y <= last; ++y) {
      if (y < last) Blur(y + 1);
      Differentiate(y, last);
      if (s_.output == Output::kMagnitude) Write(magnitudes_[y], y);
      if (s_.output == Output::kDirections || s_.output == Output::kEdgeDirections) Write(directions_[y], y);
      if (!ridges_.data || y < 2) continue;
      RidgeRow(s_, {magnitudes_[y - 2], magnitudes_[y - 1], magnitudes_[y]}, directions_[y - 1], ridges_.Row(y - 1),
               width_);
    }
    if (!ridges_.data) return;
    for (const int y : {0, last}) std::fill_n(ridges_.Row(y), width_, kNoRidge);
    if (s_.low < s_.high) JoinRidges(ridges_);
    VisitSampleType(target_.sample_bytes, [&]<typename T>(T) {
      for (int y = 0; y <= last; ++y) {
        WriteEdges(ridges_.Row(y), s_.output == Output::kEdgeDirections, s_.peak, target_.Row<T>(y), width_);
      }
    });
  }

 private:
  const float* Blur(int y) {
    float* sums = column_sums_[0];
    float* out = blurred_[y];
    for (int k = 0; k <= radius_; ++k) {
      lines_[2 * k] = source_.Row(s_.Mirrored(y - k, source_.height));
      lines_[2 * k + 1] = source_.Row(s_.Mirrored(y + k, source_.height));
    }
    VisitSampleType(source_.sample_bytes, [&]<typename T>(T) { SumLines<T>(lines_, s_.weights, sums, width_); });
    for (int k = 0; k <= radius_; ++k) {
      for (const int x : {-k, width_ - 1 + k}) sums[x] = sums[s_.Mirrored(x, width_)];
      lines_[2 * k] = sums - k;
      lines_[2 * k + 1] = sums + k;
    }
    SumLines<float>(lines_, s_.weights, out, width_);
    out[-1] = out[0];
    out[width_] = out[width_ - 1];
    return out;
  }

  void Differentiate(int y, int last) {
    const ThreeRows rows{blurred_[std::max(y - 1, 0)], blurred_[y], blurred_[std::min(y + 1, last)]};
    GradientRow(s_, rows, magnitudes_[y], s_.output == Output::kMagnitude ? nullptr : directions_[y], width_);
    if (!s_.inset_border) return;
    for (float* row : {magnitudes_[y], directions_[y]}) {
      std::fill_n(row, y == 0 || y == last ? width_ : 1, 0.0f);
      row[width_ - 1] = 0;
    }
  }

  void Write(const float* row, int y) const {
    VisitSampleType(target_.sample_bytes, [&]<typename T>(T) {
      WriteRow(row, s_.peak, s_.output == Output::kMagnitude, target_.Row<T>(y), width_);
    });
  }

  const CannySettings& s_;
  const Plane& source_;
  const Plane& target_;
  int width_;
  int radius_;
  Ring column_sums_, blurred_, magnitudes_, directions_;
  std::vector<const void*> lines_;
  Plane ridges_;
};

}  // namespace

void DetectEdges(const CannySettings& settings, const Plane& source, const Plane& target, FramePool& pool) {
  Detector(settings, source, target, pool).Run();
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(DetectEdges);

namespace {

class Canny : public Kernel {
 public:
  explicit Canny(const Params& params) : settings_(params) {
    for (const Params& p : params["planes"].Items()) changes_.push_back(p.Bool());
  }

  Frame Run(const Work& work) override {
    const auto changes = [&](size_t i) -> bool { return changes_.at(i); };
    return ReplacePlanes(work, changes, [&](size_t, const Plane& source, const Plane& target) {
      HWY_DYNAMIC_DISPATCH(DetectEdges)(settings_, source, target, work.pool);
    });
  }

 private:
  CannySettings settings_;
  std::vector<bool> changes_;
};

const bool kRegistered = RegisterKernel<Canny>("canny");

}  // namespace
}  // namespace framefarm
#endif

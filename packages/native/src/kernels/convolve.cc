// Chains of convolutions with any matrix, repeating the samples at the edges. Each pass hands its rows to the next as
// they are needed, so the pictures between passes never leave the cache.

#include <algorithm>
#include <array>

#include "kernels/convolution.h"
#include "kernels/replace_planes.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/convolve.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/samples-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

// What a tap reads for the first sample of a row, and its weight.
template <typename T, typename Weight>
struct Term {
  const T* samples;
  Weight weight;
};

template <typename T, class Terms>
void SumAsFloats(const Terms terms, const Convolution& pass, float peak, T* out, int width) {
  const hn::ScalableTag<float> d;
  const auto scale = hn::Set(d, pass.scale);
  const auto after = hn::Set(d, pass.bias + (std::is_integral_v<T> ? 0.5f : 0));
  const auto limit = hn::Set(d, peak);
  for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
    auto sum = hn::Zero(d);
    HWY_UNROLL(3)
    for (const auto& term : terms)
      sum = hn::Add(sum, hn::Mul(LoadAsFloat(d, term.samples + x), hn::Set(d, term.weight)));
    StoreFromFloat(hn::Add(hn::Mul(sum, scale), after), d, limit, out + x);
  }
}

template <class Terms>
void SumAsShorts(const Terms terms, const uint8_t* centre, int shift, uint8_t* out, int width) {
  const hn::ScalableTag<int16_t> d;
  const hn::Rebind<uint8_t, decltype(d)> bytes;
  const auto half = hn::Set(d, static_cast<int16_t>((1 << shift) / 2));
  for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
    auto sum = half;
    HWY_UNROLL(3)
    for (const auto& term : terms) {
      sum = hn::Add(sum, hn::Mul(hn::PromoteTo(d, hn::LoadU(bytes, term.samples + x)), hn::Set(d, term.weight)));
    }
    const auto result =
        hn::SaturatedAdd(hn::ShiftRightSame(sum, shift), hn::PromoteTo(d, hn::LoadU(bytes, centre + x)));
    hn::StoreU(hn::DemoteTo(bytes, result), bytes, out + x);
  }
}

template <typename T>
class PlaneConvolver {
 public:
  PlaneConvolver(std::span<const Convolution> passes, const Plane& source, float peak, FramePool& pool)
      : source_(source), peak_(peak) {
    for (const Convolution& pass : passes) {
      // Rows start after the left margin, so their overrun needs room of its own.
      const int width = source.width + pass.columns + Plane::kOverrun;
      const bool direct = stages_.empty() && pass.columns == 1;
      stages_.push_back({pass, direct ? Plane() : Plane::Allocate(pool, width, pass.rows, sizeof(T))});
    }
  }

  void Run(const Plane& target) {
    for (int y = 0; y < target.height; ++y) Produce(stages_.size() - 1, y, target.Row<T>(y));
  }

 private:
  struct Stage {
    const Convolution& pass;
    Plane ring;  // The latest input rows, with margins. Empty if the source can be read as it is.
    int ready = 0;
  };

  // Input row `y` of a stage, from its left margin on.
  T* Input(const Stage& stage, int y) const {
    const int row = std::clamp(y, 0, source_.height - 1);
    return stage.ring.data ? stage.ring.template Row<T>(row % stage.pass.rows) : source_.Row<T>(row);
  }

  void FillRing(size_t index, int last_row) {
    Stage& stage = stages_[index];
    const int margin = stage.pass.columns / 2;
    const int width = source_.width;
    for (; stage.ready <= std::min(last_row, source_.height - 1); ++stage.ready) {
      T* row = Input(stage, stage.ready) + margin;
      if (index == 0) {
        std::copy_n(source_.Row<T>(stage.ready), width, row);
      } else {
        Produce(index - 1, stage.ready, row);
      }
      std::fill_n(row - margin, margin, row[0]);
      std::fill_n(row + width, margin, row[width - 1]);
    }
  }

  void Produce(size_t index, int y, T* out) {
    const Stage& stage = stages_[index];
    const Convolution& pass = stage.pass;
    if (stage.ring.data) FillRing(index, y + pass.rows / 2);
    if constexpr (sizeof(T) == 1) {
      if (pass.narrow) {
        const T* centre = Input(stage, y) + pass.columns / 2;
        return WithTerms(stage, pass.narrow->taps, y, short_terms_, [&](const auto& terms) {
          SumAsShorts(terms, centre, pass.narrow->shift, out, source_.width);
        });
      }
    }
    WithTerms(stage, pass.taps, y, float_terms_,
              [&](const auto& terms) { SumAsFloats(terms, pass, peak_, out, source_.width); });
  }

  // Three taps, the commonest number, come as an array, whose weights stay in registers.
  template <typename Weight, typename Use>
  void WithTerms(const Stage& stage, std::span<const Convolution::Tap> taps, int y, std::vector<Term<T, Weight>>& terms,
                 Use use) const {
    terms.clear();
    for (const auto& [row, column, weight] : taps) {
      terms.push_back({Input(stage, y + row - stage.pass.rows / 2) + column, static_cast<Weight>(weight)});
    }
    if (terms.size() == 3) return use(std::array{terms[0], terms[1], terms[2]});
    use(std::span(terms));
  }

  const Plane& source_;
  float peak_;
  std::vector<Stage> stages_;
  std::vector<Term<T, int16_t>> short_terms_;
  std::vector<Term<T, float>> float_terms_;
};

void ConvolvePlane(std::span<const Convolution> passes, const Plane& source, const Plane& target, float peak,
                   FramePool& pool) {
  VisitSampleType(source.sample_bytes,
                  [&]<typename T>(T) { PlaneConvolver<T>(passes, source, peak, pool).Run(target); });
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(ConvolvePlane);

namespace {

class Convolve : public Kernel {
 public:
  explicit Convolve(const Params& params) : peak_(params["peak"].Float()) {
    for (const Params& p : params["planes"].Items()) passes_.emplace_back(p.Items().begin(), p.Items().end());
  }

  Frame Run(const Work& work) override {
    const auto changes = [&](size_t i) { return !passes_.at(i).empty(); };
    return ReplacePlanes(work, changes, [&](size_t i, const Plane& source, const Plane& target) {
      HWY_DYNAMIC_DISPATCH(ConvolvePlane)(passes_[i], source, target, peak_, work.pool);
    });
  }

 private:
  float peak_;
  std::vector<std::vector<Convolution>> passes_;
};

const bool kRegistered = RegisterKernel<Convolve>("convolve");

}  // namespace
}  // namespace framefarm
#endif

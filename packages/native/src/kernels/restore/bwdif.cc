// BWDIF: a missing sample is a spatial guess, held to a range around its mean in time that widens with the motion.
//
// Motion and range are worked out in lanes of the samples' own type; only the guess needs wider ones.

#include "kernels/restore/bwdif.h"

#include <algorithm>

#include "engine/kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/restore/bwdif.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/restore/sample_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {
namespace {

using namespace sample_lanes;

// In 8192ths, nearest rows first. kLow and kHigh are those of Weston's three-field deinterlacer (BBC PH-2071).
constexpr int kLow[] = {4309, 213};
constexpr int kHigh[] = {5570, 3801, 1016};
constexpr int kCubic[] = {5077, 981};

// The rows around a missing one, from the top down.
template <typename T>
struct Rows {
  const T* kept[4];      // −3, −1, 1 and 3 of the kept field.
  const T* earlier[5];   // −4, −2, 0, 2 and 4 of the field before it.
  const T* later[5];     // The same of the field after it.
  const T* previous[2];  // −1 and 1, a whole frame before.
  const T* next[2];      // The same, a whole frame after.
};

// Sums of the samples so many rows from the missing one.
template <class V>
struct Taps {
  V at0, at1, at2, at3, at4;
};

template <typename T, class Load>
HWY_INLINE auto SumTaps(const Rows<T>& rows, Load load) {
  const auto& [kept, earlier, later, previous, next] = rows;
  return Taps<decltype(load(kept[0]))>{load(earlier[2]) + load(later[2]), load(kept[1]) + load(kept[2]),
                                       load(earlier[1]) + load(later[1]) + load(earlier[3]) + load(later[3]),
                                       load(kept[0]) + load(kept[3]),
                                       load(earlier[0]) + load(later[0]) + load(earlier[4]) + load(later[4])};
}

// Where there is `detail`, the neighbouring fields lend their high frequencies. For lanes of float or int32_t.
template <class D>
HWY_INLINE hn::Vec<D> Weigh(D d, const Taps<hn::Vec<D>>& taps, hn::Mask<D> detail) {
  constexpr bool kFloat = kHoldsFloats<hn::Vec<D>>;
  const auto weight = [&](int steps)
                          HWY_ATTR { return hn::Set(d, static_cast<hn::TFromD<D>>(steps) / (kFloat ? 8192 : 1)); };
  auto high = weight(kHigh[0]) * taps.at0 - weight(kHigh[1]) * taps.at2 + weight(kHigh[2]) * taps.at4;
  if constexpr (kFloat) {
    high = high * hn::Set(d, 0.25f);
  } else {
    high = hn::ShiftRight<2>(high);
  }
  const auto sum = hn::IfThenElseZero(detail, high) +
                   hn::IfThenElse(detail, weight(kLow[0]), weight(kCubic[0])) * taps.at1 -
                   hn::IfThenElse(detail, weight(kLow[1]), weight(kCubic[1])) * taps.at3;
  if constexpr (kFloat) {
    return sum;
  } else {
    return hn::ShiftRight<13>(sum);
  }
}

#if HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128
// The same for the sums of bytes, by products of pairs. Both shifts are done at the end, which rounds alike.
template <class D>
HWY_INLINE hn::Vec<D> WeighPairs(D d, const Taps<hn::Vec<D>>& taps, hn::Vec<D> detail) {
  const hn::RepartitionToWide<D> wide;
  auto lower = hn::Zero(wide), lower_rest = lower, upper = lower, upper_rest = lower;
  const auto add = [&](hn::Vec<D> a, int a_weight, hn::Vec<D> b, int b_weight) HWY_ATTR {
    const auto weights = hn::BitCast(d, hn::Set(wide, b_weight * 65536 + (a_weight & 0xFFFF)));
    lower = hn::ReorderWidenMulAccumulate(wide, hn::InterleaveLower(d, a, b), weights, lower, lower_rest);
    upper = hn::ReorderWidenMulAccumulate(wide, hn::InterleaveUpper(d, a, b), weights, upper, upper_rest);
  };
  static_assert(kLow[0] - kLow[1] == kCubic[0] - kCubic[1]);
  add(taps.at1, 4 * kCubic[0], taps.at3, -4 * kCubic[1]);
  add(taps.at0 & detail, kHigh[0], taps.at2 & detail, -kHigh[1]);
  add(taps.at4 & detail, kHigh[2], (taps.at1 - taps.at3) & detail, 4 * (kLow[0] - kCubic[0]));
  return hn::ReorderDemote2To(d, hn::ShiftRight<15>(hn::RearrangeToOddPlusEven(lower, lower_rest)),
                              hn::ShiftRight<15>(hn::RearrangeToOddPlusEven(upper, upper_rest)));
}
#endif

template <class D, typename T>
HWY_INLINE hn::Vec<D> Interpolate(D d, const Rows<T>& rows, int x, hn::Mask<D> detail) {
  if constexpr (std::is_same_v<T, float>) {
    return Weigh(d, SumTaps(rows, [&](const T* row) HWY_ATTR { return hn::LoadU(d, row + x); }), detail);
  } else {
#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128
    const hn::CappedTag<int32_t, 1> wide;
    HWY_ALIGN T flags[hn::MaxLanes(D())], guesses[hn::MaxLanes(D())];
    hn::Store(hn::VecFromMask(d, detail), d, flags);
    for (size_t i = 0; i < hn::Lanes(d); ++i) {
      const auto taps = SumTaps(rows, [&](const T* row) { return hn::Set(wide, row[x + i]); });
      const int guess = hn::GetLane(Weigh(wide, taps, hn::FirstN(wide, flags[i] != 0)));
      guesses[i] = static_cast<T>(std::clamp<int>(guess, 0, hwy::LimitsMax<T>()));
    }
    return hn::Load(d, guesses);
#else
    // A wide lane holds an even and an odd column, which masks and shifts part more cheaply than shuffles would.
    constexpr int kBits = 8 * sizeof(T);
    const hn::RepartitionToWide<D> pairs;
    const hn::RebindToSigned<decltype(pairs)> wide;
    const auto most = hn::Set(wide, hwy::LimitsMax<T>());
    const auto evens =
        SumTaps(rows, [&](const T* row) HWY_ATTR { return hn::BitCast(wide, hn::LoadU(d, row + x)) & most; });
    const auto odds = SumTaps(rows, [&](const T* row) HWY_ATTR {
      return hn::BitCast(wide, hn::ShiftRight<kBits>(hn::BitCast(pairs, hn::LoadU(d, row + x))));
    });
    const auto guess = [&](const auto& taps, auto flags_on_top) HWY_ATTR {
      const auto flags = hn::ShiftRight<kBits>(flags_on_top);
      if constexpr (sizeof(T) == 1) {
        return hn::Clamp(WeighPairs(wide, taps, flags), hn::Zero(wide), most);
      } else {
        return hn::Clamp(Weigh(wide, taps, hn::MaskFromVec(flags)), hn::Zero(wide), most);
      }
    };
    const auto flags = hn::BitCast(wide, hn::VecFromMask(d, detail));
    return hn::BitCast(d, guess(evens, hn::ShiftLeft<kBits>(flags)) | hn::ShiftLeft<kBits>(guess(odds, flags)));
#endif
  }
}

template <typename T>
Rows<T> RowsAround(const BwdifJob& job, int y) {
  const int last = job.current.height - 1;
  const auto row = [&](const Plane& plane, int offset) {
    const int wanted = y + offset;
    return plane.Row<const T>(std::clamp(wanted < 0 || wanted > last ? y - offset : wanted, 0, last));
  };
  Rows<T> rows;
  for (int i = 0; i < 4; ++i) rows.kept[i] = row(job.current, 2 * i - 3);
  for (int i = 0; i < 5; ++i) {
    rows.earlier[i] = row(job.second_field ? job.current : job.previous, 2 * i - 4);
    rows.later[i] = row(job.second_field ? job.next : job.current, 2 * i - 4);
  }
  for (int i = 0; i < 2; ++i) {
    rows.previous[i] = row(job.previous, 2 * i - 1);
    rows.next[i] = row(job.next, 2 * i - 1);
  }
  return rows;
}

template <typename T>
void FillRow(const BwdifJob& job, int y, T* HWY_RESTRICT out) {
  const hn::ScalableTag<T> d;
  const Rows<T> rows = RowsAround<T>(job, y);
  const T* given = job.guesses ? job.guesses->Row<T>(y) : nullptr;
  const int width = job.current.width;
  const int from_edge = std::min(y, job.current.height - 1 - y);
  const bool show_motion = job.show_motion;
  const auto threshold = hn::Set(d, static_cast<T>(job.threshold));
  const auto peak = hn::Set(d, static_cast<T>(job.peak));
  for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
    const auto at = [&](const T* row) HWY_ATTR { return hn::LoadU(d, row + x); };
    const auto above = at(rows.kept[1]), below = at(rows.kept[2]);
    const auto change_to = [&](const T* const* other) HWY_ATTR {
      return MeanDown(Distance(at(other[0]), above), Distance(at(other[1]), below));
    };
    const auto woven = [&](int i) HWY_ATTR { return MeanDown(at(rows.earlier[i]), at(rows.later[i])); };
    const auto mean = woven(2);
    const auto change = Distance(at(rows.earlier[2]), at(rows.later[2]));
    auto range = Higher(MeanDown(change, hn::Zero(d)), Higher(change_to(rows.previous), change_to(rows.next)));
    const auto moving = hn::Gt(range, threshold);
    if (show_motion || hn::AllFalse(d, moving)) {
      hn::Store(show_motion ? hn::IfThenElseZero(moving, peak) : mean, d, out + x);
      continue;
    }
    if (from_edge >= 2) {
      // The range also covers the teeth that weaving would leave: rows that stand out from both of their neighbours.
      const auto upper = woven(1), lower = woven(3);
      const auto bright = Lower(Minus(mean, Higher(above, below)), Higher(Minus(upper, above), Minus(lower, below)));
      const auto dark = Lower(Minus(Lower(above, below), mean), Higher(Minus(above, upper), Minus(below, lower)));
      range = Higher(range, Higher(bright, dark));
    }
    const auto guess = given           ? at(given)
                       : from_edge < 4 ? MeanDown(above, below)
                                       : Interpolate(d, rows, x, hn::Gt(Distance(above, below), change));
    auto held = Lower(Higher(guess, Minus(mean, range)), Plus(mean, range));
    if constexpr (sizeof(T) == 2) held = hn::Min(held, peak);
    hn::Store(hn::IfThenElse(moving, held, mean), d, out + x);
  }
}

}  // namespace

void BwdifPlane(const BwdifJob& job, const Plane& target) {
  VisitSampleType(target.sample_bytes, [&]<typename T>(T) {
    for (int y = 0; y < target.height; ++y) {
      if (y % 2 == job.first_missing_row) {
        FillRow(job, y, target.Row<T>(y));
      } else {
        std::ranges::copy(job.current.RowBytes(y), target.Row(y));
      }
    }
  });
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(BwdifPlane);

namespace {

class Bwdif : public Kernel {
 public:
  explicit Bwdif(const Params& params)
      : threshold_(params["threshold"].Float()),
        peak_(params["peak"].Float()),
        show_motion_(params["showMotion"].Bool()) {}

  Frame Run(const Work& work) override {
    Frame frame;
    for (size_t i = 0; i < work.input(1).size(); ++i) {
      const Plane& current = work.input(1)[i];
      for (const Frame* input : work.inputs) {
        const Plane& other = input->at(i);
        if (other.width != current.width || other.height != current.height ||
            other.sample_bytes != current.sample_bytes) {
          throw std::invalid_argument("the planes to deinterlace differ in size");
        }
      }
      const BwdifJob job{.previous = work.input(0)[i],
                         .current = current,
                         .next = work.input(2)[i],
                         .guesses = work.inputs.size() > 3 ? &work.input(3)[i] : nullptr,
                         .first_missing_row = static_cast<int>(work.argument & 1),
                         .second_field = (work.argument & 2) != 0,
                         .threshold = threshold_,
                         .peak = peak_,
                         .show_motion = show_motion_};
      frame.push_back(Plane::Allocate(work.pool, current.width, current.height, current.sample_bytes));
      HWY_DYNAMIC_DISPATCH(BwdifPlane)(job, frame.back());
    }
    return frame;
  }

 private:
  float threshold_;
  float peak_;
  bool show_motion_;
};

const bool kRegistered = RegisterKernel<Bwdif>("bwdif");

}  // namespace
}  // namespace framefarm
#endif

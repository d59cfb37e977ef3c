// SangNom: each gap between two rows of a field is filled along the cheapest of nine directions.
//
// A direction's mismatch is the distance between its ends. Its cost is a sixteenth of the sum, over seven columns, of
// its mismatch in this gap and the next and of its cost in the gap above. So one sweep down the plane does it all, with
// a few rows of scratch that stay in the cache.

#include <algorithm>
#include <array>
#include <cstring>
#include <optional>

#include "engine/kernel.h"
#include "kernels/restore/sangnom_leftovers.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/restore/sangnom.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/restore/sample_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {
namespace {

using namespace sample_lanes;

constexpr int kDirections = SangNomLeftovers::kDirections;
constexpr int kReach = 3;

template <typename T>
using Sum = std::conditional_t<sizeof(T) == 1, uint16_t, std::conditional_t<sizeof(T) == 2, uint32_t, float>>;

// A row of the field with its ends repeated, and its values half a sample to the left and to the right.
template <typename T>
struct Line {
  T* samples;
  T* left;
  T* right;
};

template <typename T>
struct Ends {
  const T* above;
  const T* below;
};

// The columns from `begin`, where a vector starts, up to `end`.
template <typename T>
struct Stretch {
  Ends<T> ends;
  int begin;
  int end;
};

template <typename T>
using Stretches = std::array<Stretch<T>, 2>;

template <typename T>
using Directions = std::array<Ends<T>, kDirections>;

// Of two that cost the same, the earlier wins.
template <typename T>
Directions<T> DirectionsBetween(const Line<T>& above, const Line<T>& below) {
  const auto slant = [&](int by) { return Ends<T>{above.samples + by, below.samples - by}; };
  return {slant(0),
          {above.right, below.left},
          {above.left, below.right},
          slant(1),
          slant(-1),
          slant(2),
          slant(-2),
          slant(3),
          slant(-3)};
}

template <typename T>
void RepeatEnds(T* row, int width) {
  std::fill_n(row - kReach, kReach, row[0]);
  std::fill_n(row + width, kReach, row[width - 1]);
}

template <class D, typename T>
HWY_INLINE hn::Vec<D> LoadWide(D d, const T* samples) {
  if constexpr (std::is_same_v<T, float>) {
    return hn::LoadU(d, samples);
  } else {
    return hn::PromoteTo(d, hn::LoadU(hn::Rebind<T, D>(), samples));
  }
}

// Stores sum / 2^kShift. As in the plugin's vector code, an integer sum below zero gives the type's highest value.
template <int kShift, class D, typename T>
HWY_INLINE void StoreScaled(hn::Vec<D> sum, D d, T* samples) {
  if constexpr (std::is_same_v<T, float>) {
    hn::StoreU(hn::Mul(sum, hn::Set(d, 1.0f / (1 << kShift))), d, samples);
  } else {
    const hn::Rebind<T, D> narrow;
    const auto scaled = hn::BitCast(hn::RebindToSigned<D>(), hn::ShiftRight<kShift>(sum));
    hn::StoreU(hn::DemoteTo(narrow, scaled), narrow, samples);
  }
}

template <typename T>
void ReadLine(const T* source, int width, Line<T> line) {
  std::copy_n(source, width, line.samples);
  RepeatEnds(line.samples, width);
  const hn::ScalableTag<Sum<T>> d;
  const auto four = hn::Set(d, 4);
  for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
    const auto before = LoadWide(d, line.samples + x - 1);
    const auto after = LoadWide(d, line.samples + x + 1);
    const auto centre = hn::Mul(LoadWide(d, line.samples + x), hn::Set(d, 5));
    StoreScaled<3>(hn::Sub(hn::Add(hn::Mul(before, four), centre), after), d, line.left + x);
    StoreScaled<3>(hn::Sub(hn::Add(hn::Mul(after, four), centre), before), d, line.right + x);
  }
}

template <typename T>
void Measure(Ends<T> ends, int width, T* mismatch) {
  const hn::ScalableTag<T> d;
  for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d)))
    hn::Store(Distance(hn::LoadU(d, ends.above + x), hn::LoadU(d, ends.below + x)), d, mismatch + x);
}

// Both kinds of Advance turn `cost` from that of the gap above into this gap's, and `mismatch` into the next gap's.
template <typename T>
void AdvanceByColumns(const Stretches<T>& stretches, int width, T* mismatch, T* cost, Sum<T>* sums) {
  const hn::ScalableTag<Sum<T>> d;
  const hn::Rebind<T, decltype(d)> narrow;
  const int lanes = static_cast<int>(hn::Lanes(d));
  for (const auto [next, begin, end] : stretches) {
    for (int x = begin; x < end; x += lanes) {
      const auto known = hn::Add(LoadWide(d, cost + x), LoadWide(d, mismatch + x));
      hn::Store(Distance(hn::LoadU(narrow, next.above + x), hn::LoadU(narrow, next.below + x)), narrow, mismatch + x);
      hn::Store(hn::Add(known, LoadWide(d, mismatch + x)), d, sums + x);
    }
  }
  RepeatEnds(sums, width);
  for (int x = 0; x < width; x += lanes) {
    auto total = hn::LoadU(d, sums + x - kReach);
    for (int i = 1 - kReach; i <= kReach; ++i) total = hn::Add(total, hn::LoadU(d, sums + x + i));
    StoreScaled<4>(total, d, cost + x);
  }
}

#if HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128
// A wide lane holds an even and an odd column, whose windows share three whole pairs. That takes a third of the
// unaligned loads, and no shuffles to widen or narrow.
template <typename T>
void AdvanceByPairs(const Stretches<T>& stretches, int width, T* mismatch, T* cost, Sum<T>* evens, Sum<T>* odds,
                    Sum<T>* pairs) {
  constexpr int kBits = 8 * sizeof(T);
  const hn::ScalableTag<T> narrow;
  const hn::ScalableTag<Sum<T>> d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  const int count = (width + 1) / 2;
  for (const auto [next, begin, end] : stretches) {
    for (ptrdiff_t i = (begin + 1) / 2; i < (end + 1) / 2; i += lanes) {
      const auto coming = Distance(hn::LoadU(narrow, next.above + 2 * i), hn::LoadU(narrow, next.below + 2 * i));
      const auto a = hn::BitCast(d, hn::Load(narrow, cost + 2 * i));
      const auto b = hn::BitCast(d, hn::Load(narrow, mismatch + 2 * i));
      const auto c = hn::BitCast(d, coming);
      hn::Store(coming, narrow, mismatch + 2 * i);
      const auto odd = hn::ShiftRight<kBits>(a) + hn::ShiftRight<kBits>(b) + hn::ShiftRight<kBits>(c);
      const auto even = a + b + c - hn::ShiftLeft<kBits>(odd);
      hn::Store(even, d, evens + i);
      hn::Store(odd, d, odds + i);
      hn::Store(even + odd, d, pairs + i);
    }
  }
  const Sum<T> first = evens[0];
  const Sum<T> last = (width % 2 ? evens : odds)[count - 1];
  odds[-2] = odds[-1] = first;
  evens[count] = evens[count + 1] = last;
  pairs[-1] = 2 * first;
  pairs[count - 1] = evens[count - 1] + last;
  pairs[count] = 2 * last;
  const auto most = hn::Set(d, hwy::LimitsMax<T>());
  for (int i = 0; i < count; i += lanes) {
    const auto shared = hn::LoadU(d, pairs + i - 1) + hn::Load(d, pairs + i) + hn::LoadU(d, pairs + i + 1);
    const auto even = hn::Min(hn::ShiftRight<4>(shared + hn::LoadU(d, odds + i - 2)), most);
    const auto odd = hn::Min(hn::ShiftRight<4>(shared + hn::LoadU(d, evens + i + 2)), most);
    hn::Store(hn::BitCast(narrow, hn::Or(even, hn::ShiftLeft<kBits>(odd))), narrow, cost + 2 * i);
  }
}
#endif

template <typename T>
void FillGap(Directions<T> directions, std::array<T*, kDirections> costs, int width, T threshold, T peak, T* out) {
  const hn::ScalableTag<T> d;
  for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
    const auto upright = hn::Load(d, costs[0] + x);
    auto least = upright;
    for (int k = 1; k < kDirections; ++k) least = Lower(least, hn::Load(d, costs[k] + x));
    const auto slanted = hn::AndNot(hn::Gt(least, hn::Set(d, threshold)), hn::Lt(least, upright));
    auto value = MeanUp(hn::Load(d, directions[0].above + x), hn::Load(d, directions[0].below + x));
    if (!hn::AllFalse(d, slanted)) {
      auto best = value;
      for (int k = kDirections - 1; k > 0; --k) {
        const auto mean = MeanUp(hn::LoadU(d, directions[k].above + x), hn::LoadU(d, directions[k].below + x));
        best = hn::IfThenElse(hn::Eq(hn::Load(d, costs[k] + x), least), mean, best);
      }
      if constexpr (sizeof(T) == 2) best = hn::Min(best, hn::Set(d, peak));
      value = hn::IfThenElse(slanted, best, value);
    }
    hn::Store(value, d, out + x);
  }
}

// The costs are kept in `leftovers`, if there are any. A plane that `inherits` also goes on into those it finds there.
template <typename T>
void Sweep(const Plane& field, int first_row, T threshold, T peak, const Plane& target, SangNomLeftovers* leftovers,
           bool inherits, FramePool& pool) {
  const int width = field.width;
  const int gaps = field.height - 1;
  const int span = inherits ? leftovers->span() : width;
  // Three lines of three rows, two rows a direction, two single rows, and three of sums, each between two margins.
  constexpr int kMargin = Plane::kOverrun / sizeof(T);
  const Plane scratch = Plane::Allocate(pool, span + 2 * kMargin, 9 + 2 * kDirections + 2 + 3, sizeof(T));
  std::memset(scratch.data, 0, scratch.stride * scratch.height);
  int taken = 0;
  const auto take = [&] { return scratch.Row<T>(taken++) + kMargin; };
  std::array<Line<T>, 3> lines;
  std::array<T*, kDirections> mismatches, costs;
  std::array<Sum<T>*, 3> sums;
  for (auto& line : lines) line = {take(), take(), take()};
  for (auto& row : mismatches) row = take();
  for (auto& row : costs) row = take();
  const T* const zeros = take();
  T* const seam = take();
  // The sums of single columns are twice as wide as a row, and run on into the next.
  for (auto& row : sums) row = reinterpret_cast<Sum<T>*>(take());

  const auto read = [&](int y) {
    ReadLine(field.Row<T>(y), width, lines[y % 3]);
    std::copy_n(lines[y % 3].samples, width, target.Row<T>(first_row + 2 * y));
  };
  read(0);
  std::ranges::copy(field.RowBytes(first_row ? 0 : field.height - 1), target.Row(first_row ? 0 : target.height - 1));
  if (field.height == 1) return;
  read(1);
  Directions<T> directions = DirectionsBetween(lines[0], lines[1]);
  for (int k = 0; k < kDirections; ++k) {
    Measure(directions[k], width, mismatches[k]);
    if (inherits) leftovers->Extend(0, k, mismatches[k]);
  }
  // A mismatch that is known already is its own distance from zero.
  const auto stretches_of = [&](int gap, int k, Ends<T> ends) -> Stretches<T> {
    if (gap >= gaps) return {{{{inherits ? leftovers->Below<T>(gap, k) : zeros, zeros}, 0, span}}};
    if (!inherits) return {{{ends, 0, span}}};
    const int whole = width / kMargin * kMargin;
    Measure<T>({ends.above + whole, ends.below + whole}, width - whole, seam + whole);
    leftovers->Extend(gap, k, seam);
    return {{{ends, 0, whole}, {{seam, zeros}, whole, span}}};
  };
  for (int gap = 0; gap < (inherits ? leftovers->swept_gaps() : gaps); ++gap) {
    Directions<T> next{};
    if (gap + 1 < gaps) {
      read(gap + 2);
      next = DirectionsBetween(lines[(gap + 1) % 3], lines[(gap + 2) % 3]);
    }
    for (int k = 0; k < kDirections; ++k) {
      const Stretches<T> coming = stretches_of(gap + 1, k, next[k]);
#if HWY_TARGET != HWY_SCALAR && HWY_TARGET != HWY_EMU128
      if constexpr (std::is_integral_v<T>)
        AdvanceByPairs(coming, span, mismatches[k], costs[k], sums[0], sums[1], sums[2]);
      else
#endif
        AdvanceByColumns(coming, span, mismatches[k], costs[k], sums[0]);
      if (leftovers) leftovers->Keep(gap, k, costs[k]);
    }
    if (gap < gaps) FillGap(directions, costs, width, threshold, peak, target.Row<T>(first_row + 2 * gap + 1));
    directions = next;
  }
}

}  // namespace

void SangNomPlane(const Plane& field, int first_row, float threshold, float peak, const Plane& target,
                  SangNomLeftovers* leftovers, bool inherits, FramePool& pool) {
  VisitSampleType(field.sample_bytes, [&]<typename T>(T) {
    Sweep(field, first_row, static_cast<T>(threshold), static_cast<T>(peak), target, leftovers, inherits, pool);
  });
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(SangNomPlane);

namespace {

class SangNom : public Kernel {
 public:
  explicit SangNom(const Params& params)
      : from_field_(params["fromField"].Bool()),
        shares_costs_(params["sharesCosts"].Bool()),
        peak_(params["peak"].Float()) {
    for (const Params& p : params["planes"].Items()) steps_.push_back({p["plane"].Int(), p["threshold"].Float()});
  }

  Frame Run(const Work& work) override {
    const int first_row = work.argument != 0;
    Frame frame = work.input();
    const auto field_of = [&](int plane) {
      Plane field = work.input().at(plane);
      if (from_field_) return field;
      if (field.height % 2) throw std::invalid_argument("a plane of odd height has no two equal fields");
      field.data = field.Row(first_row);
      field.stride *= 2;
      field.height /= 2;
      return field;
    };
    std::optional<SangNomLeftovers> leftovers;
    if (shares_costs_) leftovers.emplace(field_of(0), field_of(1), work.pool);
    for (const auto& [plane, threshold] : steps_) {
      const Plane field = field_of(plane);
      SangNomLeftovers* const shared = leftovers && plane < 3 ? &*leftovers : nullptr;
      frame[plane] = Plane::Allocate(work.pool, field.width, 2 * field.height, field.sample_bytes);
      HWY_DYNAMIC_DISPATCH(SangNomPlane)
      (field, first_row, threshold, peak_, frame[plane], shared, shared && plane > 0, work.pool);
    }
    return frame;
  }

 private:
  struct Step {
    int plane;
    float threshold;
  };

  bool from_field_;
  bool shares_costs_;
  float peak_;
  std::vector<Step> steps_;
};

const bool kRegistered = RegisterKernel<SangNom>("sangNom");

}  // namespace
}  // namespace framefarm
#endif

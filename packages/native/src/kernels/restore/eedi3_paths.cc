// EEDI3's search: dynamic programming along each missing row, with one row in each lane.
//
// A band of rows is transposed, so that every direction is an aligned load. The three windows that a cost compares are
// one running sum of differences, read at three places.

#include <algorithm>
#include <cmath>
#include <limits>

#include "kernels/restore/eedi3.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/restore/eedi3_paths.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::ScalableTag<float> kFloats;
constexpr hn::ScalableTag<int32_t> kInts;
constexpr int kLanes = static_cast<int>(hn::MaxLanes(kInts));
using Floats = hn::Vec<decltype(kFloats)>;
using Ints = hn::Vec<decltype(kInts)>;

constexpr float kNever = std::numeric_limits<float>::infinity();
// The columns whose costs are held at once, which keeps them in the second-level cache.
constexpr int kTile = 96;

// The two rows above and the two below, from the top.
struct Column {
  Ints row[4];
};

class BandSearch {
 public:
  BandSearch(const PathCosts& costs, int width, FramePool& pool)
      : costs_(costs),
        width_(width),
        steps_(costs.half_steps ? 2 : 1),
        side_(costs.reach * steps_),
        count_(2 * side_ + 1),
        margin_(2 * costs.reach + costs.radius + 4),
        pool_(pool) {}

  void Search(const Plane& frame, int first, const Plane* mask, int top, const Plane& directions) {
    const int rows = std::min(kLanes, directions.height - top);
    std::fill_n(wanted_, width_, mask ? 0 : 1);
    if (mask) MarkWanted(*mask, top, rows);
    if (std::find(wanted_, wanted_ + width_, 1) == wanted_ + width_) return;
    Transpose(frame, first + 2 * top);
    if (costs_.half_steps) FindHalves();
    for (int i = -2; i < count_ + 2; ++i) totals_[i] = next_[i] = hn::Set(kFloats, kNever);
    totals_[side_] = hn::Zero(kFloats);
    for (int x = 0; x < width_;) {
      int end = x;
      while (end < width_ && end < x + kTile && wanted_[end]) ++end;
      if (end > x) {
        for (int i = 0; i < count_; ++i) Price(i, x, end);
        costs_.half_steps ? Advance<2>(x, end, mask != nullptr) : Advance<1>(x, end, mask != nullptr);
      }
      x = std::max(end, x + 1);
    }
    Backtrack(top, rows, directions);
  }

 private:
  template <typename T>
  T* Reserve(size_t count) {
    memory_.push_back(pool_.Allocate(count * sizeof(T)));
    return reinterpret_cast<T*>(memory_.back().get());
  }

  // A lane is open within `reach` of a set sample. A column is wanted if a lane is open in it, or in the one before.
  void MarkWanted(const Plane& mask, int top, int rows) {
    int32_t* flags = reinterpret_cast<int32_t*>(open_);
    std::fill_n(flags, width_ * kLanes, 0);
    VisitSampleType(mask.sample_bytes, [&]<typename T>(T) {
      for (int lane = 0; lane < rows; ++lane) {
        const T* row = mask.Row<T>(top + lane);
        for (int x = 0, done = 0; x < width_; ++x) {
          if (row[x] == 0) continue;
          const int end = std::min(x + costs_.reach + 1, width_);
          for (done = std::max(done, x - costs_.reach); done < end; ++done) {
            flags[done * kLanes + lane] = 1;
            wanted_[done] = wanted_[std::min(done + 1, width_ - 1)] = 1;
          }
        }
      }
    });
  }

  void Transpose(const Plane& frame, int y) {
    const float* rows[kLanes + 3];
    for (int i = 0; i < kLanes + 3; ++i) rows[i] = frame.Row<float>(Reflected(y - 3 + 2 * i, frame.height));
    constexpr int kBlock = 32;
    float block[kBlock][kLanes + 3];
    for (int left = 0; left < width_; left += kBlock) {
      const int size = std::min(kBlock, width_ - left);
      for (int i = 0; i < kLanes + 3; ++i)
        for (int x = 0; x < size; ++x) block[x][i] = rows[i][left + x];
      for (int x = 0; x < size; ++x)
        for (int r = 0; r < 4; ++r) whole_[left + x].row[r] = Quantised(hn::LoadU(kFloats, block[x] + r));
    }
    for (int i = 1; i <= margin_; ++i) {
      whole_[-i] = whole_[Reflected(-i, width_)];
      whole_[width_ - 1 + i] = whole_[Reflected(width_ - 1 + i, width_)];
    }
  }

  HWY_INLINE Ints Quantised(Floats v) const {
    if (costs_.peak != 0) return hn::ConvertTo(kInts, v);
    const Floats limit = hn::Set(kFloats, 16);
    const Floats bounded = hn::Clamp(hn::IfThenElseZero(v == v, v), hn::Neg(limit), limit);
    return hn::ConvertTo(kInts, hn::Floor(bounded * hn::Set(kFloats, kFloatSteps) + hn::Set(kFloats, 0.5f)));
  }

  // Column x of `halves_` lies between columns x and x + 1.
  void FindHalves() {
    for (int x = 1 - margin_; x < width_ + margin_ - 2; ++x) {
      const bool cubic = costs_.cubic && x > 0 && x < width_ - 2;
      for (int r = 0; r < 4; ++r) {
        const Ints inner = whole_[x].row[r] + whole_[x + 1].row[r];
        const Ints outer = cubic ? whole_[x - 1].row[r] + whole_[x + 2].row[r] : inner;
        const Ints half = hn::ShiftRight<4>(hn::ShiftLeft<3>(inner) + inner - outer + hn::Set(kInts, 8));
        halves_[x].row[r] = cubic && costs_.peak ? hn::Clamp(half, hn::Zero(kInts), hn::Set(kInts, costs_.peak)) : half;
      }
    }
  }

  // sums[i] is how much the window at column `from` + i differs from the one a row lower and `slant` further left.
  void SumWindows(const Column* columns, int slant, int from, int count, Ints* HWY_RESTRICT sums) {
    const int span = 2 * costs_.radius;
    const Column* upper = columns + from - costs_.radius;
    const Column* lower = upper - slant;
    Ints* HWY_RESTRICT differences = differences_;
    Ints sum = hn::Zero(kInts);
    for (int i = 0; i < count + span; ++i) {
      differences[i] = hn::Abs(upper[i].row[0] - lower[i].row[1]) + hn::Abs(upper[i].row[1] - lower[i].row[2]) +
                       hn::Abs(upper[i].row[2] - lower[i].row[3]);
      sum = sum + differences[i];
      if (i < span) continue;
      sums[i - span] = sum;
      sum = sum - differences[i - span];
    }
  }

  // The costs of one direction in the columns from `left` to `right`.
  void Price(int index, int left, int right) {
    const int slant = (index - side_) * (2 / steps_);
    const int room = (std::abs(slant) + 1) / 2;
    const int from = std::clamp(room, left, right), to = std::clamp(width_ - room, from, right);
    const int count = count_, width = width_;
    Floats* HWY_RESTRICT prices = prices_ + index;
    for (int x = left; x < from; ++x) prices[(x - left) * count] = hn::Set(kFloats, kNever);
    for (int x = to; x < right; ++x) prices[(x - left) * count] = hn::Set(kFloats, kNever);
    if (from == to) return;

    const bool three = costs_.three_windows, odd = slant % 2 != 0;
    const int up = slant >> 1, back = std::max(-slant, 0);
    const Column* centres = odd ? halves_ : whole_;
    if (three) SumWindows(whole_, slant, from - back, to - from + std::abs(slant), outer_sums_);
    if (odd || !three) SumWindows(centres, slant, from + up, to - from, centre_sums_);
    const Ints* centre = odd || !three ? centre_sums_ : outer_sums_ + back + up;
    const Ints* outer = outer_sums_ + back;

    const Floats alpha = hn::Set(kFloats, costs_.alpha), share = hn::Set(kFloats, three ? 0.333333f : 1);
    const float step = costs_.peak ? static_cast<float>((costs_.peak + 1) / 256) : 256;
    const Floats length = hn::Set(kFloats, costs_.beta * step * static_cast<float>(std::abs(slant)) * 0.5f);
    const Floats rest = hn::Set(kFloats, 1 - costs_.alpha - costs_.beta);
    const Column* whole = whole_;
    for (int x = from; x < to; ++x) {
      const int i = x - from;
      Ints unlike = centre[i];
      if (three) {
        // As in the original, a window beyond the picture gives way to the other, but the one above never on the right.
        const bool below = x - slant >= 0 && x - slant < width, above = x + slant >= 0;
        const Ints second = below ? outer[i] : above ? outer[i + slant] : unlike;
        unlike = unlike + second + (above ? outer[i + slant] : second);
      }
      const Ints mean = hn::ShiftRight<1>(centres[x + up].row[1] + centres[x + up - slant].row[2] + hn::Set(kInts, 1));
      const Ints jump = hn::Abs(whole[x].row[1] - mean) + hn::Abs(whole[x].row[2] - mean);
      prices[(x - left) * count] =
          alpha * hn::ConvertTo(kFloats, unlike) * share + length + rest * hn::ConvertTo(kFloats, jump);
    }
  }

  // Extends the cheapest path into each direction by these columns. It may turn by kTurn directions in each.
  template <int kTurn>
  void Advance(int left, int right, bool masked) {
    const hn::Rebind<uint8_t, decltype(kInts)> bytes;
    const float step = costs_.peak ? static_cast<float>((costs_.peak + 1) / 256) : 256;
    Floats penalties[kTurn + 1];
    for (int k = 0; k <= kTurn; ++k) penalties[k] = hn::Set(kFloats, costs_.gamma * step * k / kTurn);
    const int count = count_;
    for (int x = left; x < right; ++x) {
      const Floats* HWY_RESTRICT prices = prices_ + (x - left) * count;
      const Floats* HWY_RESTRICT totals = totals_;
      Floats* HWY_RESTRICT next = next_;
      uint8_t* HWY_RESTRICT turns = turns_ + static_cast<size_t>(x) * count * kLanes;
      for (int i = 0; i < count; ++i) {
        Floats best = totals[i - kTurn] + penalties[kTurn];
        Ints turn = hn::Zero(kInts);
#pragma GCC unroll 4
        for (int k = 1 - kTurn; k <= kTurn; ++k) {
          const Floats total = k == 0 ? totals[i] : totals[i + k] + penalties[std::abs(k)];
          turn = hn::IfThenElse(hn::RebindMask(kInts, total < best), hn::Set(kInts, k + kTurn), turn);
          best = hn::Min(best, total);
        }
        next[i] = best + prices[i];
        hn::StoreU(hn::DemoteTo(bytes, turn), bytes, turns + i * kLanes);
      }
      if (masked) {
        // Where a lane is closed its path ends, and a new one starts.
        const auto closed = hn::RebindMask(kFloats, open_[x] == hn::Zero(kInts));
        for (int i = 0; i < count; ++i)
          next[i] = hn::IfThenElse(closed, hn::Set(kFloats, i == side_ ? 0 : kNever), next[i]);
      }
      std::swap(totals_, next_);
    }
  }

  void Backtrack(int top, int rows, const Plane& directions) const {
    int at[kLanes];
    int32_t* out[kLanes];
    for (int lane = 0; lane < rows; ++lane) at[lane] = side_, out[lane] = directions.Row<int32_t>(top + lane);
    const int side = side_, steps = steps_, slant = 2 / steps_;
    for (int x = width_ - 1; x > 0; --x) {
      if (!wanted_[x]) continue;
      const uint8_t* turns = turns_ + static_cast<size_t>(x) * count_ * kLanes;
      for (int lane = 0; lane < rows; ++lane) {
        at[lane] += turns[at[lane] * kLanes + lane] - steps;
        out[lane][x - 1] = (at[lane] - side) * slant;
      }
    }
  }

  const PathCosts costs_;
  const int width_, steps_, side_, count_, margin_;
  FramePool& pool_;
  std::vector<std::shared_ptr<uint8_t>> memory_;
  Column* whole_ = Reserve<Column>(width_ + 2 * margin_) + margin_;
  Column* halves_ = costs_.half_steps ? Reserve<Column>(width_ + 2 * margin_) + margin_ : nullptr;
  Ints* differences_ = Reserve<Ints>(kTile + 2 * margin_);
  Ints* outer_sums_ = Reserve<Ints>(kTile + 2 * margin_);
  Ints* centre_sums_ = Reserve<Ints>(kTile);
  Ints* open_ = Reserve<Ints>(width_);
  uint8_t* wanted_ = Reserve<uint8_t>(width_);
  Floats* prices_ = Reserve<Floats>(kTile * count_);
  Floats* totals_ = Reserve<Floats>(count_ + 4) + 2;
  Floats* next_ = Reserve<Floats>(count_ + 4) + 2;
  uint8_t* turns_ = Reserve<uint8_t>(static_cast<size_t>(width_) * count_ * kLanes);
};

}  // namespace

void SearchBands(const Plane& frame, int first, const Plane* mask, const PathCosts& costs, FramePool& pool,
                 const Plane& directions) {
  BandSearch search(costs, frame.width, pool);
  for (int top = 0; top < directions.height; top += kLanes) search.Search(frame, first, mask, top, directions);
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(SearchBands);

Plane CheapestDirections(const Plane& frame, int first, const Plane* mask, const PathCosts& costs, FramePool& pool) {
  const Plane directions = Plane::Allocate(pool, frame.width, frame.height / 2, 4);
  std::fill_n(directions.data, directions.stride * directions.height, 0);
  HWY_DYNAMIC_DISPATCH(SearchBands)(frame, first, mask, costs, pool, directions);
  return directions;
}

}  // namespace framefarm
#endif

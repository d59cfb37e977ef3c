// EEDI2's direction maps: the search along edges, and the votes among neighbours that clean up its results.

#include "kernels/restore/eedi2.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/restore/eedi2_directions.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/restore/eedi2_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE::eedi2 {
namespace {

// Directions, of which those equal to `absent` abstain. That must be greater than any other.
template <int kSize>
struct Ballot {
  HWY_INLINE void Sort(Ints absent) {
    present = All(0);
#pragma GCC unroll 9
    for (int round = 0; round < kSize; ++round) {
      present = Counted(present, votes[round] < absent);
#pragma GCC unroll 9
      for (int i = round; i > 0; --i) {
        const Ints low = hn::Min(votes[i - 1], votes[i]);
        votes[i] = hn::Max(votes[i - 1], votes[i]);
        votes[i - 1] = low;
      }
    }
    Ints lower = votes[0], upper = votes[0];
#pragma GCC unroll 4
    for (int i = 1; i <= kSize / 2; ++i) {
      lower = hn::IfThenElse(present > All(2 * i), votes[i], lower);
      upper = hn::IfThenElse(present > All(2 * i - 1), votes[i], upper);
    }
    median = hn::IfThenElse(hn::TestBit(present, All(1)), lower, Truncated(lower + upper + All(1), 1));
  }

  HWY_INLINE void Count(Ints absent, Ints tolerance) {
    agreeing = sum = All(0);
#pragma GCC unroll 9
    for (const Ints& vote : votes) {
      const Flags agrees = hn::And(vote < absent, Near(vote, median, tolerance));
      agreeing = Counted(agreeing, agrees);
      sum = sum + hn::IfThenElseZero(agrees, vote);
    }
  }

  // Of those that agree, and the median.
  HWY_INLINE Ints Mean() const {
    const auto mean = hn::ConvertTo(kFloats, sum + median) / hn::ConvertTo(kFloats, agreeing + All(1));
    return hn::ConvertTo(kInts, mean + hn::Set(kFloats, 0.5f));
  }

  Ints votes[kSize];
  Ints present, median, agreeing, sum;
};

constexpr int kUnmatched = 1000;

// For the samples from x on, the best shift by each of five measures over the rows around y. Measures that lack a row
// do without it, or abstain.
template <typename T>
HWY_INLINE void Match(const Eedi2Plane& plane, const Padded<T>& source, const Padded<T>& near_edge, int x, int y,
                      hn::Mask<hn::ScalableTag<T>> wanted, T (*shifts)[hn::MaxLanes(hn::ScalableTag<T>())]) {
  const hn::ScalableTag<T> d;
  using V = hn::Vec<decltype(d)>;
  const auto all = [&](int value) { return hn::Set(d, static_cast<T>(value)); };
  const T* rows[] = {source[y - 2] + x, source[y - 1] + x, source[y] + x, source[y + 1] + x, source[y + 2] + x};
  const auto unlike = [&](int row, int other, int shift) HWY_ATTR {
    const T *a = rows[row], *b = rows[other] + shift;
    return hn::Abs(hn::LoadU(d, a - 1) - hn::LoadU(d, b - 1)) + hn::Abs(hn::LoadU(d, a) - hn::LoadU(d, b)) +
           hn::Abs(hn::LoadU(d, a + 1) - hn::LoadU(d, b + 1));
  };
  const V centre = hn::LoadU(d, rows[2]);
  const V upright = hn::Abs(centre - hn::LoadU(d, rows[1])) + hn::Abs(centre - hn::LoadU(d, rows[3]));
  const V wide = hn::Min(all(19 * plane.noise), upright * all(9));
  const V narrow = hn::Min(all(13 * plane.noise), upright * all(6));
  const bool has_top = y > 1, has_bottom = y < plane.height - 2;
  V least[] = {has_top ? wide : all(0), has_bottom ? wide : all(0), narrow, narrow, narrow}, best[5];
  for (V& shift : best) shift = all(kUnmatched);
  const V lane = hn::Iota(d, 0);
  const auto bounded = [&](int value) { return all(std::clamp(value, -kUnmatched, kUnmatched)); };
  const V before = bounded(-x) - lane, after = bounded(plane.width - 1 - x) - lane;
  const T *above = near_edge[y - 1] + x, *below = near_edge[y + 1] + x;
  for (int u = -plane.reach; u <= plane.reach; ++u) {
    auto open = hn::And(wanted, hn::And(all(u) > before, all(u) < after));
    if (has_top) open = hn::And(open, hn::LoadU(d, above + u) > all(0));
    if (has_bottom) open = hn::And(open, hn::LoadU(d, below - u) > all(0));
    if (hn::AllFalse(d, open)) continue;
    const V rising = unlike(2, 1, u) + unlike(3, 2, u), falling = unlike(2, 3, -u) + unlike(1, 2, -u);
    const V top_rising = has_top ? unlike(1, 0, u) : all(0), top_falling = has_top ? unlike(0, 1, -u) : all(0);
    const V low_rising = has_bottom ? unlike(4, 3, u) : all(0), low_falling = has_bottom ? unlike(3, 4, -u) : all(0);
    const V both = rising + falling;
    const V measures[] = {both + top_rising + top_falling, both + low_rising + low_falling, both,
                          rising + top_rising + low_rising, falling + top_falling + low_falling};
#pragma GCC unroll 5
    for (int i = 0; i < 5; ++i) {
      const auto better = hn::And(open, measures[i] < least[i]);
      least[i] = hn::IfThenElse(better, measures[i], least[i]);
      best[i] = hn::IfThenElse(better, all(u), best[i]);
    }
  }
  for (int i = 0; i < 5; ++i) hn::StoreU(best[i], d, shifts[i]);
}

// T holds the sum of 18 differences.
template <typename T>
Grid Search(const Eedi2Plane plane, const Grid& wide_source, const Grid& edges) {
  const hn::ScalableTag<T> d;
  const hn::Rebind<T, decltype(kInts)> part;
  constexpr int kCount = static_cast<int>(hn::MaxLanes(d));
  const auto convert = [](auto to, auto v) {
    if constexpr (sizeof(T) == 4) {
      return v;
    } else if constexpr (sizeof(hn::TFromD<decltype(to)>) == 4) {
      return hn::PromoteTo(to, v);
    } else {
      return hn::DemoteTo(to, v);
    }
  };
  const Padded<T> source(plane.pool, plane.width, plane.height, 0), near_edge(plane.pool, plane.width, plane.height, 0);
  const Padded<T> in_run(plane.pool, plane.width, plane.height, 0);
  for (int y = 0; y < plane.height; ++y) {
    for (int x = -Grid::kSide / 2; x < plane.width + Grid::kSide / 2; x += kLanes) {
      const Ints beside = At(edges[y] + x - 1) | At(edges[y] + x + 1), edge = At(edges[y] + x);
      hn::StoreU(convert(part, At(wide_source[y] + x)), part, source[y] + x);
      hn::StoreU(convert(part, beside | edge), part, near_edge[y] + x);
      hn::StoreU(convert(part, beside & edge), part, in_run[y] + x);
    }
  }
  const Grid directions = plane.Blank(plane.peak);
  for (int y = 1; y < plane.height - 1; ++y) {
    for (int x = 0; x < plane.width; x += kCount) {
      const auto wanted = hn::LoadU(d, in_run[y] + x) > hn::Zero(d);
      if (hn::AllFalse(d, wanted)) continue;
      T shifts[5][kCount];
      Match<T>(plane, source, near_edge, x, y, wanted, shifts);
      for (int i = 0; i < kCount; i += kLanes) {
        Ballot<5> ballot;
        for (int k = 0; k < 5; ++k) ballot.votes[k] = convert(kInts, hn::LoadU(part, shifts[k] + i));
        ballot.Sort(All(kUnmatched));
        ballot.Count(All(kUnmatched), Counted(All(2), hn::Abs(ballot.median) > All(12)));
        const auto mean = hn::ConvertTo(kFloats, ballot.sum) / hn::ConvertTo(kFloats, hn::Max(ballot.agreeing, All(1)));
        const Ints shift = hn::IfThenElseZero(ballot.agreeing > All(1), hn::ConvertTo(kInts, mean));
        const Flags searched = convert(kInts, hn::LoadU(part, in_run[y] + x + i)) > All(0);
        Put(hn::IfThenElse(searched, All(plane.neutral) + shift * All(4 << plane.shift), All(plane.peak)),
            directions[y] + x + i);
      }
    }
  }
  return directions;
}

// Each sample on an edge takes the mean of the directions around it that agree, if there are enough.
Grid Poll(const Eedi2Plane plane, const Grid& edges, const Grid& from, bool holes_only) {
  const Grid to = plane.Blank(plane.peak);
  const Ints none = All(plane.peak);
  for (int y = 0; y < plane.height; ++y) {
    for (int x = 0; x < plane.width; x += kLanes) {
      const Ints own = At(from[y] + x);
      Flags polled = At(edges[y] + x) == none;
      if (holes_only) polled = hn::And(polled, own == none);
      Ints result = own;
      if (!None(polled)) {
        Ballot<9> ballot;
#pragma GCC unroll 9
        for (int i = 0; i < 9; ++i) ballot.votes[i] = At(from[y - 1 + i / 3] + x - 1 + i % 3);
        ballot.Sort(none);
        ballot.Count(none, Tolerance(plane, ballot.median));
        const Flags enough = ballot.agreeing > Counted(All(3), own == none);
        result = hn::IfThenElse(polled, hn::IfThenElse(enough, ballot.Mean(), none), own);
      }
      Put(result, to[y] + x);
    }
  }
  return to;
}

// Drops directions whose edge breaks off both on the way to the row above and on the way to the row below.
Grid DropBroken(const Eedi2Plane plane, const Grid& from) {
  const Grid to = plane.Blank(plane.peak);
  const Ints none = All(plane.peak);
  for (int y = 1; y < plane.height - 1; ++y) {
    for (int x = 0; x < plane.width; x += kLanes) {
      const Ints own = At(from[y] + x);
      if (None(own < none)) continue;
      const Ints quarter = Truncated(own - All(plane.neutral), 2);
      const Ints limit = hn::Max(hn::Abs(quarter + quarter), All(12 << plane.shift));
      const Ints length = hn::IfThenElse(own < none, hn::Abs(hn::ShiftRightSame(quarter, plane.shift)), All(-1));
      const Flags leftwards = quarter < All(0);
      Flags broken[] = {own == none, own == none};
      for (int step = 0; !None(length > All(step - 1)); ++step) {
        for (int side = 0; side < 2; ++side) {
          const int dx = side ? -step : step;
          const auto along = [&](const int32_t* at) { return hn::IfThenElse(leftwards, At(at - dx), At(at + dx)); };
          const Ints here = along(from[y] + x), there = along(from[y - 1 + 2 * side] + x);
          const auto strays = [&](Ints other) { return hn::And(other<none, Gap(other, own)> limit); };
          const Flags breaks = hn::Or(hn::Min(here, there) == none, hn::Or(strays(here), strays(there)));
          broken[side] = hn::Or(broken[side], hn::And(breaks, length > All(step - 1)));
        }
      }
      Put(hn::IfThenElse(hn::And(broken[0], broken[1]), none, own), to[y] + x);
    }
  }
  return to;
}

// Draws a ramp over each hole in an edge whose ends agree, if it is short or a neighbouring row has none.
void FillHoles(const Eedi2Plane plane, const Grid& edges, const Grid& from, const Grid& to) {
  for (int y = 0; y < plane.height - 1; ++y) {
    const int32_t *row = from[y], *edge = edges[y];
    std::copy_n(row, plane.width, to[y]);
    for (int x = 1; x < plane.width;) {
      const Flags opens = hn::And((At(row + x) & At(edge + x)) == All(plane.peak), At(row + x - 1) < All(plane.peak));
      if (None(opens)) {
        x += kLanes;
        continue;
      }
      x += static_cast<int>(hn::FindFirstTrue(kInts, opens));
      const int left = x - 1;
      while (row[x] == plane.peak && edge[x]) ++x;
      const int start = row[left], end = row[x], hole = x - left - 1;
      if (end == plane.peak) continue;
      const int longer = std::max(std::abs(start - plane.neutral), std::abs(end - plane.neutral));
      int tolerance = std::max(longer / 4, 8 << plane.shift);
      bool supported = hole <= std::min(longer >> (plane.shift + 2), 6);
      for (int other : {y - 1, y + 1}) {
        const auto [low, high] = std::minmax_element(from[other] + left, from[other] + x + 1);
        if (*high == plane.peak) continue;
        supported = true;
        tolerance = std::max(tolerance, *high - *low);
      }
      if (!supported || std::abs(end - start) > tolerance) continue;
      const float slope = static_cast<float>(end - start) / static_cast<float>(hole + 1);
      for (int i = 0; i < hole; ++i)
        to[y][left + 1 + i] = start + static_cast<int>(static_cast<float>(i) * slope + 0.5);
    }
  }
}

}  // namespace

Grid Smoothed(const Eedi2Plane& plane, const Grid& edges, const Grid& directions) {
  return Poll(plane, edges, Poll(plane, edges, directions, false), true);
}

Grid Directions(const Eedi2Plane& plane, const Grid& source, const Grid& edges) {
  const auto search = plane.shift <= 2 ? Search<int16_t> : Search<int32_t>;
  return DropBroken(plane, Smoothed(plane, edges, search(plane, source, edges)));
}

MissingRows Between(const Eedi2Plane& plane, const Grid& edges, const Grid& directions) {
  const Grid either = plane.Blank(0), marked = plane.Blank(plane.peak);
  const Ints none = All(plane.peak);
  for (int y = 0; y < plane.height - 1; ++y) {
    for (int x = 0; x < plane.width; x += kLanes) {
      const Ints edge = At(edges[y] + x) | At(edges[y + 1] + x);
      if (None(edge == none)) continue;
      Put(edge, either[y] + x);
      const int32_t *above = directions[y] + x, *below = directions[y + 1] + x;
      Ballot<6> ballot;
      for (int i = 0; i < 3; ++i) ballot.votes[i] = At(above + i - 1), ballot.votes[3 + i] = At(below + i - 1);
      ballot.Sort(none);
      const Ints tolerance = Tolerance(plane, ballot.median);
      ballot.Count(none, tolerance);
      Ints columns = All(0);
      for (int dx = -1; dx <= 1; ++dx) {
        // As in the original, the upper right is compared with the lower left.
        const Flags agrees = Near(At(above + dx), At(below - std::abs(dx)), tolerance);
        columns = Counted(columns, hn::Or(agrees, hn::Max(At(above + dx), At(below + dx)) == none));
      }
      const Flags quorum = hn::And(ballot.present > All(2), ballot.agreeing > hn::Max(ballot.present - All(3), All(1)));
      Put(hn::IfThenElse(hn::And(hn::And(edge == none, columns > All(1)), quorum), ballot.Mean(), none), marked[y] + x);
    }
  }
  const Grid result = Smoothed(plane, either, marked);
  FillHoles(plane, either, result, marked);
  FillHoles(plane, either, marked, result);
  return {either, result};
}

}  // namespace framefarm::HWY_NAMESPACE::eedi2

namespace framefarm::HWY_NAMESPACE {
using eedi2::Between, eedi2::Directions, eedi2::Smoothed;
}
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(Directions);
HWY_EXPORT(Between);
HWY_EXPORT(Smoothed);

Grid FindDirections(const Eedi2Plane& plane, const Grid& source, const Grid& edges) {
  return HWY_DYNAMIC_DISPATCH(Directions)(plane, source, edges);
}

MissingRows DirectionsBetween(const Eedi2Plane& plane, const Grid& edges, const Grid& directions) {
  return HWY_DYNAMIC_DISPATCH(Between)(plane, edges, directions);
}

Grid SmoothDirections(const Eedi2Plane& plane, const Grid& edges, const Grid& directions) {
  return HWY_DYNAMIC_DISPATCH(Smoothed)(plane, edges, directions);
}

}  // namespace framefarm
#endif

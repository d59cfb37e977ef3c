// EEDI2: doubles the height, interpolating along the directions that its maps give.

#include "kernels/restore/eedi2.h"

#include <optional>

#include "engine/kernel.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/restore/eedi2.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/restore/eedi2_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE::eedi2 {
namespace {

HWY_INLINE Ints Mean(const int32_t* above, const int32_t* below) {
  return hn::ShiftRight<1>(At(above) + At(below) + All(1));
}

HWY_INLINE Ints Unlike(const int32_t* a, const int32_t* b) {
  return Gap(At(a - 1), At(b - 1)) + Gap(At(a), At(b)) + Gap(At(a + 1), At(b + 1));
}

// The samples on a thin upright line, which is darker or lighter than both its sides in both rows.
HWY_INLINE Flags OnRidge(const Eedi2Plane& plane, const int32_t* above, const int32_t* below) {
  Ints darker = All(plane.peak), lighter = darker;
  for (const int32_t* row : {above, below}) {
    for (int side : {-1, 1}) {
      darker = hn::Min(darker, hn::Max(At(row + side), At(row + 2 * side)) - At(row));
      lighter = hn::Min(lighter, At(row) - hn::Min(At(row + side), At(row + 2 * side)));
    }
  }
  return hn::Max(darker, lighter) > All(3 << plane.shift);
}

struct Choice {
  HWY_INLINE void Take(Flags better, Ints new_cost, Ints new_value, int u) {
    cost = hn::IfThenElse(better, new_cost, cost);
    value = hn::IfThenElse(better, new_value, value);
    shift = hn::IfThenElse(better, All(u), shift);
  }

  Ints cost, value, shift;
};

// Tries the shifts within 2 of each lane's direction that the maps of both rows bear out, or else short ones. All lanes
// try a shift together, which needs no gathers: neighbours mostly share a direction.
HWY_INLINE Choice Choose(const Eedi2Plane& plane, const Grid& source, const Grid& map, int x, int y, Ints direction,
                         Ints tolerance, Flags wanted) {
  const int32_t *above = source[y] + x, *below = source[y + 1] + x, *upper = map[y] + x, *lower = map[y + 1] + x;
  const Ints none = All(plane.peak), column = hn::Iota(kInts, x);
  const Ints left_room = column - All(1), right_room = All(plane.width - 2) - column;
  const Ints room = hn::Min(left_room, right_room);
  const Ints guess = hn::ShiftRightSame(direction - All(plane.neutral - (2 << plane.shift)), plane.shift + 2);
  const Ints from = hn::IfThenElse(wanted, hn::Clamp(guess - All(2), hn::Neg(room), room), All(Grid::kSide));
  const Ints to = hn::IfThenElse(wanted, hn::Clamp(guess + All(2), hn::Neg(room), room), All(-Grid::kSide));
  const auto fits = [&](const int32_t* at) { return Near(At(at), direction, tolerance); };
  const auto any_fits = [&](const int32_t* at) {
    const auto known = [&](int dx) { return hn::And(At(at + dx) < none, fits(at + dx)); };
    return hn::Or(known(-1), hn::Or(known(0), known(1)));
  };
  Choice choice{All(8 * plane.noise), Mean(above, below), All(0)};
  const int last = hn::GetLane(hn::MaxOfLanes(kInts, to));
  for (int u = hn::GetLane(hn::MinOfLanes(kInts, from)); u <= last; ++u) {
    Flags better = hn::Not(hn::Or(All(u) < from, All(u) > to));
    if (None(better)) continue;
    const int a = u / 2, b = (u + 1) / 2;
    const Ints cost = Unlike(above, below - u) + Unlike(below, above + u);
    better = hn::And(better, hn::And(cost < choice.cost, Unlike(above + a, below - a) < All(4 * plane.noise)));
    if (None(better)) continue;
    const auto continues = [&](Ints top) {
      return hn::And(top < none, hn::Or(Near(top, At(lower - a), tolerance), Near(top, At(lower - b), tolerance)));
    };
    better = hn::And(better, hn::And(any_fits(upper + u), any_fits(lower - u)));
    better = hn::And(better, hn::Or(continues(At(upper + a)), continues(At(upper + b))));
    better =
        hn::And(better, hn::And(hn::Or(fits(upper + a), fits(upper + b)), hn::Or(fits(lower - a), fits(lower - b))));
    choice.Take(better, cost, hn::ShiftRight<2>(At(above + a) + At(above + b) + At(below - a) + At(below - b) + All(2)),
                u);
  }
  const Flags unmatched = hn::And(wanted, choice.cost == All(8 * plane.noise));
  if (None(unmatched)) return choice;
  choice.cost = hn::IfThenElseZero(unmatched, All(7 * plane.noise));
  for (int u = -plane.short_reach; u <= plane.short_reach; ++u) {
    const int a = u / 2, b = (u + 1) / 2;
    const Ints top = At(above + a) + At(above + b), bottom = At(below - a) + At(below - b);
    const Ints cost = Unlike(above, below - u) + Unlike(below, above + u) + Gap(top, bottom);
    const Ints value = hn::ShiftRight<2>(top + bottom + All(2));
    const Flags overshoots = hn::Or(value<hn::Min(At(above), At(below)), value> hn::Max(At(above), At(below)));
    const Flags outside = hn::Or(All(-u) > left_room, All(u) > right_room);
    choice.Take(hn::AndNot(hn::Or(overshoots, outside), cost < choice.cost), cost, value, u);
  }
  return choice;
}

// Gives the missing rows, and puts the directions that they took in place of those proposed.
Grid Interpolate(const Eedi2Plane plane, const Grid& source, const Grid& map, const Grid& directions) {
  const Grid values = plane.Blank(0);
  const Ints none = All(plane.peak), neutral = All(plane.neutral);
  for (int y = 0; y < plane.height - 1; ++y) {
    int32_t *out = values[y], *taken = directions[y];
    for (int x = 0; x < plane.width; x += kLanes) {
      const int32_t* rows[] = {source[y] + x, source[y + 1] + x};
      const Ints direction = At(taken + x), mean = Mean(rows[0], rows[1]);
      Put(mean, out + x);
      if (None(direction < none)) continue;
      const Ints tolerance = Tolerance(plane, direction);
      const Flags flat = hn::And(tolerance < All(9 << plane.shift), Even(plane, rows, 2, 576));
      const Flags unused = hn::Or(flat, direction == none);
      const Flags ridge = hn::And(Inside(x, 2, plane.width), OnRidge(plane, rows[0], rows[1]));
      const Choice choice = Choose(plane, source, map, x, y, direction, tolerance, hn::Not(hn::Or(unused, ridge)));
      const Flags ends = hn::And(direction<none, Gap(direction, At(taken + x + 1))> tolerance);
      Put(choice.value, out + x);
      Put(hn::IfThenElse(unused, none, neutral + choice.shift * All(4 << plane.shift)), taken + x);
      if (None(ends)) continue;
      // A direction needs a like one beside it. On the left, what counts is the one that was taken.
      int32_t proposed[kLanes], limits[kLanes];
      Put(direction, proposed);
      Put(hn::IfThenElse(ends, tolerance, none), limits);
      for (int i = 0; i < kLanes; ++i) {
        if (std::abs(proposed[i] - taken[x + i - 1]) <= limits[i]) continue;
        out[x + i] = (rows[0][i] + rows[1][i] + 1) / 2;
        taken[x + i] = plane.neutral;
      }
    }
  }
  return values;
}

// Returns to vertical interpolation where a direction is out of line with the `expected` one, or crosses a corner.
void Retract(const Eedi2Plane plane, const Grid& source, const Grid& taken, const std::optional<Grid>& expected,
             const std::optional<Grid>& corners, const Grid& values) {
  for (int y = 0; y < plane.height - 1; ++y) {
    const bool inner = y >= 3 && y < plane.height - 4;
    for (int x = 0; x < plane.width; x += kLanes) {
      const Ints direction = At(taken[y] + x);
      const Flags slanted = hn::AndNot(direction == All(plane.neutral), direction < All(plane.peak));
      if (None(slanted)) continue;
      Flags wrong = hn::FirstN(kInts, 0);
      if (expected) wrong = Gap(At((*expected)[y] + x), direction) > Tolerance(plane, At((*expected)[y] + x));
      if (corners && inner) wrong = hn::Or(wrong, (At((*corners)[y] + x) | At((*corners)[y + 1] + x)) > All(0));
      Put(hn::IfThenElse(hn::And(slanted, wrong), Mean(source[y] + x, source[y + 1] + x), At(values[y] + x)),
          values[y] + x);
    }
  }
}

template <typename T>
void ReadRow(const T* in, int width, int peak, int32_t* out) {
  const hn::Rebind<T, decltype(kInts)> narrow;
  for (int x = 0; x < width; x += kLanes)
    Put(hn::Min(hn::PromoteTo(kInts, hn::LoadU(narrow, in + x)), All(peak)), out + x);
  std::fill_n(out - Grid::kSide, Grid::kSide, out[0]);
  std::fill_n(out + width, Grid::kSide, out[width - 1]);
}

template <typename T>
void WriteRow(const int32_t* in, int width, T* out) {
  const hn::Rebind<T, decltype(kInts)> narrow;
  for (int x = 0; x < width; x += kLanes) hn::StoreU(hn::DemoteTo(narrow, At(in + x)), narrow, out + x);
}

}  // namespace

Plane DoublePlane(const Eedi2Plane& plane, const Plane& input, bool on_top, int shown_map, int checks) {
  const bool bytes = input.sample_bytes == 1;
  const Plane target =
      Plane::Allocate(plane.pool, plane.width, plane.height * (shown_map % 3 ? 1 : 2), input.sample_bytes);
  const auto written = [&](auto row_at) {
    for (int y = 0; y < target.height; ++y)
      bytes ? WriteRow(row_at(y), plane.width, target.Row(y))
            : WriteRow(row_at(y), plane.width, target.Row<uint16_t>(y));
    return target;
  };
  const Grid source = plane.Blank(0);
  for (int y = 0; y < plane.height; ++y) {
    bytes ? ReadRow(input.Row(y), plane.width, plane.peak, source[y])
          : ReadRow(input.Row<uint16_t>(y), plane.width, plane.peak, source[y]);
  }
  const Grid edges = FindEdges(plane, source);
  if (shown_map == 1) return written([&](int y) { return edges[y]; });
  const Grid map = FindDirections(plane, source, edges);
  if (shown_map == 2) return written([&](int y) { return map[y]; });
  const MissingRows missing = DirectionsBetween(plane, edges, map);
  const int first = on_top ? 1 : 2;
  const auto is_between = [&](int y) { return y % 2 == first % 2 && y > 0 && y < target.height - 1; };
  if (shown_map == 3) return written([&](int y) { return missing.directions[is_between(y) ? (y - first) / 2 : -1]; });

  const Grid values = Interpolate(plane, source, map, missing.directions);
  std::optional<Grid> expected, corners;
  if (checks & 1) expected = SmoothDirections(plane, missing.edges, missing.directions);
  if (checks & 2) corners = FindCorners(plane, source);
  if (checks) Retract(plane, source, missing.directions, expected, corners, values);
  return written([&](int y) { return is_between(y) ? values[(y - first) / 2] : source[y / 2]; });
}

}  // namespace framefarm::HWY_NAMESPACE::eedi2

namespace framefarm::HWY_NAMESPACE {
using eedi2::DoublePlane;
}
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(DoublePlane);

namespace {

class Eedi2 : public Kernel {
 public:
  explicit Eedi2(const Params& params) : params_(params) {}

  Frame Run(const Work& work) override {
    const auto number = [&](std::string_view key) { return params_[key].Int(); };
    const int shift = number("bits") - 8;
    Frame frame;
    for (const Plane& input : work.input()) {
      const int subsampling = params_["subsampling"].Items().at(frame.size()).Int();
      const Eedi2Plane plane{.pool = work.pool,
                             .width = input.width,
                             .height = input.height,
                             .shift = shift,
                             .peak = (256 << shift) - 1,
                             .neutral = 128 << shift,
                             .magnitude = number("magnitude"),
                             .laplacian = number("laplacian"),
                             .variance = number("variance"),
                             .erosion = number("erosion"),
                             .dilation = number("dilation"),
                             .reach = number("reach") >> subsampling,
                             .short_reach = 4 >> subsampling,
                             .noise = number("noise") << shift};
      frame.push_back(
          HWY_DYNAMIC_DISPATCH(DoublePlane)(plane, input, work.argument != 0, number("map"), number("checks")));
    }
    return frame;
  }

 private:
  Params params_;
};

const bool kRegistered = RegisterKernel<Eedi2>("eedi2");

}  // namespace
}  // namespace framefarm
#endif

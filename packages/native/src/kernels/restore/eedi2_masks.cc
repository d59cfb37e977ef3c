// EEDI2's masks: edges, along which it interpolates, and corners, where it should not.

#include <span>

#include "kernels/restore/eedi2.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/restore/eedi2_masks.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/restore/eedi2_lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE::eedi2 {
namespace {

void Detect(const Eedi2Plane plane, const Grid& source, const Grid& edges) {
  const auto coarse = [&](Ints v) { return hn::ShiftRightSame(hn::Abs(v), plane.shift); };
  for (int y = 1; y < plane.height - 1; ++y) {
    for (int x = 0; x < plane.width; x += kLanes) {
      const int32_t* rows[] = {source[y - 1] + x, source[y] + x, source[y + 1] + x};
      const auto range = [&](int dx) {
        const Ints a = At(rows[0] + dx), b = At(rows[1] + dx), c = At(rows[2] + dx);
        return coarse(hn::Max(hn::Max(a, b), c) - hn::Min(hn::Min(a, b), c));
      };
      const Ints down = range(0);
      Flags edge = hn::And(Inside(x, 1, plane.width), hn::Min(down, hn::Max(range(-1), range(1))) > All(9));
      if (None(edge)) continue;
      const Ints left = At(rows[1] - 1), right = At(rows[1] + 1), twice = At(rows[1]) + At(rows[1]);
      const Ints across = coarse(right - left);
      const Ints bend = coarse(left + right - twice) + coarse(At(rows[0]) + At(rows[2]) - twice);
      const Flags weak =
          hn::And(across * across + down * down < All(plane.magnitude * plane.magnitude), bend < All(plane.laplacian));
      edge = hn::AndNot(hn::Or(weak, Even(plane, rows, 3, 81 * plane.variance)), edge);
      Put(hn::IfThenElseZero(edge, All(plane.peak)), edges[y] + x);
    }
  }
}

// Sets the samples that have at least `to_stay` set neighbours if they are set, and `to_join` if they are not.
void Vote(const Eedi2Plane plane, const Grid& from, int to_stay, int to_join, const Grid& to) {
  for (int y = 1; y < plane.height - 1; ++y) {
    const int32_t *above = from[y - 1], *row = from[y], *below = from[y + 1];
    int32_t* out = to[y];
    for (int x = 0; x < plane.width; x += kLanes) {
      const auto column = [&](int at) { return At(above + at) + At(row + at) + At(below + at); };
      const Ints needed =
          hn::IfThenElse(At(row + x) == All(0), All(to_join * plane.peak), All((to_stay + 1) * plane.peak));
      const Flags few = column(x - 1) + column(x) + column(x + 1) < needed;
      Put(hn::IfThenElseZero(hn::AndNot(few, Inside(x, 1, plane.width)), All(plane.peak)), out + x);
    }
  }
}

// Drops samples with no other within three columns, and closes gaps of up to three.
void Bridge(const Eedi2Plane plane, const Grid& from, const Grid& to) {
  for (int y = 1; y < plane.height - 1; ++y) {
    for (int x = 0; x < plane.width; x += kLanes) {
      const int32_t* at = from[y] + x;
      const Ints one = At(at - 1), two = one | At(at - 2), three = two | At(at - 3);
      const Ints closed = (At(at + 1) & three) | (At(at + 2) & two) | (At(at + 3) & one);
      const Ints kept = At(at) & (three | At(at + 1) | At(at + 2) | At(at + 3));
      Put(hn::IfThenElse(Inside(x, 3, plane.width), closed | kept, At(at)), to[y] + x);
    }
  }
}

// `weights` run from the centre outwards and add up to 65,536. A tap outside the plane takes the opposite one's sample.
void Blur(const Grid& from, std::span<const int> weights, bool is_signed, const Grid& scratch, const Grid& to) {
  const hn::RebindToUnsigned<decltype(kInts)> wrapping;
  const int width = from.width, height = from.height;
  const auto pass = [&](const Grid& target, auto pair) {
    for (int y = 0; y < height; ++y) {
      for (int x = 0; x < width; x += kLanes) {
        auto sum = hn::Set(wrapping, 32768);
        for (int k = 0; k < static_cast<int>(weights.size()); ++k)
          sum = sum + hn::BitCast(wrapping, pair(x, y, k)) * hn::Set(wrapping, k ? weights[k] : weights[0] / 2);
        Put(is_signed ? Truncated(hn::BitCast(kInts, sum), 16) : hn::BitCast(kInts, hn::ShiftRight<16>(sum)),
            target[y] + x);
      }
    }
  };
  pass(scratch, [&](int x, int y, int k) {
    const Ints left = At(from[y] + x - k), right = At(from[y] + x + k), column = hn::Iota(kInts, x);
    return hn::IfThenElse(column < All(k), right, left) + hn::IfThenElse(column < All(width - k), right, left);
  });
  pass(to, [&](int x, int y, int k) {
    return At(scratch[y < k ? y + k : y - k] + x) + At(scratch[y + k < height ? y + k : y - k] + x);
  });
}

}  // namespace

Grid Edges(const Eedi2Plane& plane, const Grid& source) {
  constexpr int kNever = 9;
  const Grid edges = plane.Blank(0), other = plane.Blank(0);
  Detect(plane, source, edges);
  Vote(plane, edges, plane.erosion, kNever, other);
  Vote(plane, other, 0, plane.dilation, edges);
  Vote(plane, edges, plane.erosion, kNever, other);
  Bridge(plane, other, edges);
  return edges;
}

Grid Corners(const Eedi2Plane& plane, const Grid& source) {
  // Gaussians with variances of 1 and 2.
  constexpr int kNarrow[] = {26152, 15862, 3539, 291}, kWide[] = {18508, 14415, 6809, 1951, 339};
  const int width = plane.width, height = plane.height;
  const Grid corners = plane.Blank(0);
  if (width < 9 || height < 8) return corners;
  const Grid scratch = plane.Blank(0), soft = plane.Blank(0);
  const Grid xx = plane.Blank(0), yy = plane.Blank(0), xy = plane.Blank(0);
  Blur(source, kNarrow, false, scratch, soft);
  for (int y = 0; y < height; ++y) {
    int32_t* row = soft[y];
    row[-1] = row[0];
    row[width] = row[width - 1];
    const int32_t *above = soft[std::max(y - 1, 0)], *below = soft[std::min(y + 1, height - 1)];
    for (int x = 0; x < width; x += kLanes) {
      const Ints across = hn::ShiftRightSame(At(row + x + 1) - At(row + x - 1), plane.shift);
      const Ints up = hn::ShiftRightSame(At(above + x) - At(below + x), plane.shift);
      Put(Truncated(across * across, 1), xx[y] + x);
      Put(Truncated(up * up, 1), yy[y] + x);
      Put(Truncated(across * up, 1), xy[y] + x);
    }
  }
  for (const Grid* product : {&xx, &yy, &xy}) Blur(*product, kWide, true, scratch, *product);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; x += kLanes) {
      const Ints a = At(xx[y] + x), b = At(yy[y] + x), c = At(xy[y] + x);
      const auto trace = hn::ConvertTo(kFloats, a + b);
      const auto response = hn::ConvertTo(kFloats, a * b - c * c) - hn::Set(kFloats, 0.09f) * trace * trace;
      const Flags corner = hn::And(hn::RebindMask(kInts, response >= hn::Set(kFloats, 776)), Inside(x, 4, width));
      Put(hn::IfThenElseZero(corner, All(plane.peak)), corners[y] + x);
    }
  }
  return corners;
}

}  // namespace framefarm::HWY_NAMESPACE::eedi2

namespace framefarm::HWY_NAMESPACE {
using eedi2::Corners, eedi2::Edges;
}
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(Edges);
HWY_EXPORT(Corners);

Grid FindEdges(const Eedi2Plane& plane, const Grid& source) { return HWY_DYNAMIC_DISPATCH(Edges)(plane, source); }
Grid FindCorners(const Eedi2Plane& plane, const Grid& source) { return HWY_DYNAMIC_DISPATCH(Corners)(plane, source); }

}  // namespace framefarm
#endif

// The ways in which RemoveGrain and Repair rank a 3×3 square. Included once per vector target.

#if defined(FRAMEFARM_SQUARE_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef FRAMEFARM_SQUARE_INL_H_
#undef FRAMEFARM_SQUARE_INL_H_
#else
#define FRAMEFARM_SQUARE_INL_H_
#endif

#include "kernels/restore/stencil-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE::stencil {

template <class V>
struct Square {
  // The ends of the four lines through the centre. Among equals, a later line is preferred.
  HWY_INLINE Span<V> Line(int i) const {
    return i == 0 ? Between(nw, se) : i == 1 ? Between(ne, sw) : i == 2 ? Between(n, s) : Between(w, e);
  }

  V nw, n, ne, w, centre, e, sw, s, se;
};

// From the first three taps.
template <typename T>
HWY_INLINE Square<typename Window<T>::V> SquareAt(const Window<T>& at) {
  return {at.At(0, -1), at.At(0),     at.At(0, 1), at.At(1, -1), at.At(1),
          at.At(1, 1),  at.At(2, -1), at.At(2),    at.At(2, 1)};
}

// Keeps the value that was offered at the least cost, and of equals the last.
template <class V>
struct Cheapest {
  HWY_INLINE void Offer(V new_cost, V new_value) {
    cost = Least(cost, new_cost);
    value = hn::IfThenElse(hn::Eq(cost, new_cost), new_value, value);
  }

  V cost;
  V value;
};

template <class V>
struct Ranking {
  template <int kFirst, int kSecond, int... kRest>
  HWY_INLINE void Order() {
    const Span<V> pair = Between(rank[kFirst], rank[kSecond]);
    rank[kFirst] = pair.low;
    rank[kSecond] = pair.high;
    if constexpr (sizeof...(kRest) > 0) Order<kRest...>();
  }

  // Without the `dropped` lowest and highest.
  HWY_INLINE Span<V> Inner(int dropped) const { return {rank[dropped], rank[7 - dropped]}; }

  V rank[8];
};

// The neighbours in ascending order. The compiler drops the steps of the network that lead to unused ranks.
template <class V>
HWY_INLINE Ranking<V> Ranked(const Square<V>& q) {
  Ranking<V> ranking{{q.nw, q.n, q.ne, q.w, q.e, q.sw, q.s, q.se}};
  ranking.template Order<0, 2, 1, 3, 4, 6, 5, 7, 0, 4, 1, 5, 2, 6, 3, 7, 0, 1, 2, 3, 4, 5, 6, 7>();
  ranking.template Order<2, 4, 3, 5, 1, 4, 3, 6, 1, 2, 3, 4, 5, 6>();
  return ranking;
}

// The cost of clipping v to a line in modes 5 to 9, which give ever less weight to the change and more to the line's
// own width, and in mode 18, which takes the distance to its farther end.
template <int kMode, class V>
HWY_INLINE V LineCost(Span<V> line, V v, const Saturation<V>& limits) {
  const V change = Distance(v, line.Clip(v));
  const V width = line.Width();
  if constexpr (kMode == 5) return change;
  if constexpr (kMode == 6) return limits.Total(limits.Total(change, change), width);
  if constexpr (kMode == 7) return limits.Total(change, width);
  if constexpr (kMode == 8) return limits.Total(change, limits.Total(width, width));
  if constexpr (kMode == 9) return width;
  return Most(Excess(line.high, v), Excess(v, line.low));
}

// The best of the four offers that `Bid::For(line, arguments…)` makes.
template <class Bid, class V, class... Arguments>
HWY_INLINE Cheapest<V> BestLine(const Square<V>& q, const Arguments&... arguments) {
  Cheapest<V> best = Bid::For(q.Line(0), arguments...);
#pragma GCC unroll 3
  for (int i = 1; i < 4; ++i) {
    const Cheapest<V> offer = Bid::For(q.Line(i), arguments...);
    best.Offer(offer.cost, offer.value);
  }
  return best;
}

template <int kMode>
struct ClipToLine {
  template <class V>
  static HWY_INLINE Cheapest<V> For(Span<V> line, V v, const Saturation<V>& limits) {
    return {LineCost<kMode>(line, v, limits), line.Clip(v)};
  }
};

template <class V, class... Rest>
HWY_INLINE V Nearest(V v, V first, Rest... rest) {
  Cheapest<V> best{Distance(v, first), first};
  (best.Offer(Distance(v, rest), rest), ...);
  return best.value;
}

// The highest of the pairs' lower ends and the lowest of their upper ends, which may cross.
template <class V, class... Rest>
HWY_INLINE Span<V> Overlap(Span<V> shared, Rest... rest) {
  ((shared = {Most(shared.low, rest.low), Least(shared.high, rest.high)}), ...);
  return shared;
}

// The range of mode 17, from opposite neighbours; of 26, from adjacent ones; and of 27, from both.
template <int kMode, class V>
HWY_INLINE Span<V> PairRange(const Square<V>& q) {
  const Span<V> opposite = Overlap(q.Line(0), q.Line(1), q.Line(2), q.Line(3));
  const Span<V> adjacent = Overlap(Between(q.nw, q.n), Between(q.n, q.ne), Between(q.ne, q.e), Between(q.e, q.se),
                                   Between(q.se, q.s), Between(q.s, q.sw), Between(q.sw, q.w), Between(q.w, q.nw));
  const Span<V> shared = kMode == 17 ? opposite : kMode == 26 ? adjacent : Overlap(opposite, adjacent);
  return Between(shared.low, shared.high);
}

}  // namespace framefarm::HWY_NAMESPACE::stencil
HWY_AFTER_NAMESPACE();

#endif

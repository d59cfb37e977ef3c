// Functions of floats that give the same bits on every target, but for the payload of a NaN. Highway's own use fused
// multiply-add where there is one, and its Min, Max and Round treat some operands differently from target to target.

#if defined(FRAMEFARM_FLOAT_MATH_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef FRAMEFARM_FLOAT_MATH_INL_H_
#undef FRAMEFARM_FLOAT_MATH_INL_H_
#else
#define FRAMEFARM_FLOAT_MATH_INL_H_
#endif

#include <hwy/highway.h>

#include <limits>
#include <numbers>

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE::math {

namespace hn = hwy::HWY_NAMESPACE;

using FloatTag = hn::ScalableTag<float>;
using IntTag = hn::RebindToSigned<FloatTag>;
using Floats = hn::Vec<FloatTag>;

constexpr float kInfinity = std::numeric_limits<float>::infinity();
constexpr float kNaN = std::numeric_limits<float>::quiet_NaN();
constexpr float kPi = std::numbers::pi_v<float>;
// ln 2 in two parts. The first has so few bits that its product with an exponent is exact.
constexpr float kLn2High = 355.0f / 512;
constexpr float kLn2Low = static_cast<float>(std::numbers::ln2 - kLn2High);

HWY_INLINE Floats All(float value) { return hn::Set(FloatTag(), value); }
HWY_INLINE Floats Negated(Floats v) { return hn::Xor(v, All(-0.0f)); }
HWY_INLINE Floats WithSignOf(Floats magnitude, Floats v) { return hn::Or(magnitude, hn::And(v, All(-0.0f))); }
// Both give `b` if either operand is NaN.
HWY_INLINE Floats Lesser(Floats a, Floats b) { return hn::IfThenElse(a < b, a, b); }
HWY_INLINE Floats Greater(Floats a, Floats b) { return hn::IfThenElse(a > b, a, b); }

// Halves go to the even neighbour.
HWY_INLINE Floats Nearest(Floats v) {
  const Floats whole = All(0x1p23f);
  const Floats size = hn::Abs(v);
  return hn::IfThenElse(size < whole, WithSignOf((size + whole) - whole, v), v);
}

HWY_INLINE Floats RoundedDown(Floats v) {
  const Floats nearest = Nearest(v);
  return hn::IfThenElse(nearest > v, nearest - All(1), nearest);
}

HWY_INLINE Floats Truncated(Floats v) { return WithSignOf(RoundedDown(hn::Abs(v)), v); }

// The constant term comes first.
template <typename... Rest>
HWY_INLINE Floats Polynomial(Floats x, double first, Rest... rest) {
  if constexpr (sizeof...(rest) == 0) {
    return All(static_cast<float>(first));
  } else {
    return All(static_cast<float>(first)) + x * Polynomial(x, rest...);
  }
}

HWY_INLINE Floats PowerOfTwo(hn::Vec<IntTag> exponent) {
  return hn::BitCast(FloatTag(), hn::ShiftLeft<23>(exponent + hn::Set(IntTag(), 127)));
}

HWY_INLINE Floats Exponential(Floats v) {
  const Floats x = Lesser(Greater(v, All(-105)), All(89));
  const Floats n = Nearest(x * All(std::numbers::log2e_v<float>));
  const Floats r = (x - n * All(kLn2High)) - n * All(kLn2Low);
  const Floats series = Polynomial(r, 1, 1, 1. / 2, 1. / 6, 1. / 24, 1. / 120, 1. / 720, 1. / 5040);
  // Two factors reach the subnormal numbers and infinity.
  const auto exponent = hn::ConvertTo(IntTag(), n);
  const auto half = hn::ShiftRight<1>(exponent);
  return hn::IfThenElse(v == v, series * PowerOfTwo(half) * PowerOfTwo(exponent - half), v);
}

HWY_INLINE Floats Logarithm(Floats v) {
  const auto tiny = v < All(std::numeric_limits<float>::min());
  const auto bits = hn::BitCast(IntTag(), hn::Abs(hn::IfThenElse(tiny, v * All(0x1p24f), v)));
  // The mantissa is taken from √½ up to √2, where the series of 2 artanh((m − 1) / (m + 1)) is short.
  constexpr int32_t kRootOfHalf = 0x3f3504f3;
  const auto above = bits - hn::Set(IntTag(), kRootOfHalf);
  const Floats m =
      hn::BitCast(FloatTag(), hn::And(above, hn::Set(IntTag(), 0x7fffff)) + hn::Set(IntTag(), kRootOfHalf));
  const Floats n = hn::ConvertTo(FloatTag(), hn::ShiftRight<23>(above)) - hn::IfThenElseZero(tiny, All(24));
  const Floats s = (m - All(1)) / (m + All(1));
  const Floats series = s * Polynomial(s * s, 2, 2. / 3, 2. / 5, 2. / 7, 2. / 9);
  const Floats finite = (series + n * All(kLn2Low)) + n * All(kLn2High);
  return hn::IfThenElse(v > All(0), hn::IfThenElse(v < All(kInfinity), finite, v),
                        hn::IfThenElse(v == All(0), All(-kInfinity), All(kNaN)));
}

HWY_INLINE Floats Power(Floats base, Floats exponent) {
  const Floats size = Exponential(exponent * Logarithm(hn::Abs(base)));
  const Floats half = exponent * All(0.5f);
  const Floats of_negative = hn::IfThenElse(Nearest(half) == half, size,
                                            hn::IfThenElse(Nearest(exponent) == exponent, Negated(size), All(kNaN)));
  return hn::IfThenElse(hn::Or(exponent == All(0), base == All(1)), All(1),
                        hn::IfThenElse(base < All(0), of_negative, size));
}

// sin(v + quarters × π/2). The error is about 1e-7 up to |v| = 10,000, and grows from there.
HWY_INLINE Floats Sine(Floats v, float quarters) {
  constexpr double kQuarter = std::numbers::pi / 2;
  constexpr float kHigh = 201.0f / 128;
  constexpr float kMiddle = 2029.0f / (1 << 22);
  constexpr float kLow = static_cast<float>(kQuarter - kHigh - kMiddle);
  const Floats k = Nearest(v * All(2 / kPi));
  const Floats rest = ((v - k * All(kHigh)) - k * All(kMiddle)) - k * All(kLow);
  const Floats r = Lesser(All(1), Greater(All(-1), rest));
  const Floats sine = r * Polynomial(r * r, 1, -1. / 6, 1. / 120, -1. / 5040, 1. / 362880);
  const Floats cosine = Polynomial(r * r, 1, -1. / 2, 1. / 24, -1. / 720, 1. / 40320, -1. / 3628800);
  const Floats turned = k + All(quarters);
  const Floats quadrant = turned - All(4) * RoundedDown(turned * All(0.25f));
  const Floats value = hn::IfThenElse(hn::Or(quadrant == All(1), quadrant == All(3)), cosine, sine);
  return hn::IfThenElse(quadrant > All(1), Negated(value), value);
}

HWY_INLINE Floats Angle(Floats y, Floats x) {
  const Floats rise = hn::Abs(y);
  const Floats run = hn::Abs(x);
  const Floats slope =
      hn::IfThenElse(rise == run, hn::IfThenElseZero(run > All(0), All(1)), Lesser(rise, run) / Greater(rise, run));
  // Above tan(π/8), the angle is measured from the diagonal.
  const auto steep = slope > All(std::numbers::sqrt2_v<float> - 1);
  const Floats t = hn::IfThenElse(steep, (slope - All(1)) / (slope + All(1)), slope);
  Floats angle = t * Polynomial(t * t, 1, -1. / 3, 1. / 5, -1. / 7, 1. / 9, -1. / 11, 1. / 13, -1. / 15, 1. / 17) +
                 hn::IfThenElseZero(steep, All(kPi / 4));
  angle = hn::IfThenElse(rise > run, All(kPi / 2) - angle, angle);
  angle = hn::IfThenElse(WithSignOf(All(1), x) < All(0), All(kPi) - angle, angle);
  return hn::IfThenElse(hn::And(x == x, y == y), WithSignOf(angle, y), All(kNaN));
}

}  // namespace framefarm::HWY_NAMESPACE::math
HWY_AFTER_NAMESPACE();

#endif

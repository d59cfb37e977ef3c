// A power law between two straight lines: gain, offset and gamma where a table will not do, as for float or with
// dither.

#include "kernels/curve.h"

#include <numbers>
#include <optional>

#include "kernels/replace_planes.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/curve.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

#include "kernels/clamp-inl.h"

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {
namespace {

using Tag = hn::CappedTag<float, Curve::kPeriod>;
using Floats = hn::Vec<Tag>;

// The highest power comes first.
template <typename... Coefficients>
HWY_INLINE Floats Polynomial(Floats x, float first, Coefficients... rest) {
  Floats sum = hn::Set(Tag(), first);
  ((sum = hn::Add(hn::Mul(sum, x), hn::Set(Tag(), rest))), ...);
  return sum;
}

// For positive x. Highway's own Log and Exp use fused multiply-add, and so differ between targets.
HWY_INLINE Floats Power(Floats x, Floats exponent) {
  const Tag d;
  const hn::RebindToSigned<Tag> di;
  const Floats one = hn::Set(d, 1);
  // x = m × 2^k with m between √½ and √2, where the series of ln m = 2 artanh z converges fast.
  constexpr int32_t kRootHalfBits = 0x3f3504f3;
  const auto bits = hn::Sub(hn::BitCast(di, hn::Abs(x)), hn::Set(di, kRootHalfBits));
  const Floats k = hn::ConvertTo(d, hn::ShiftRight<23>(bits));
  const Floats m = hn::BitCast(d, hn::Add(hn::And(bits, hn::Set(di, 0x7fffff)), hn::Set(di, kRootHalfBits)));
  const Floats z = hn::Div(hn::Sub(m, one), hn::Add(m, one));
  const Floats artanh = hn::Mul(z, Polynomial(hn::Mul(z, z), 1.f / 9, 1.f / 7, 1.f / 5, 1.f / 3, 1.f));
  const Floats log2 = hn::Add(k, hn::Mul(artanh, hn::Set(d, 2 * std::numbers::log2e_v<float>)));

  const Floats y = Within(hn::Mul(log2, exponent), hn::Set(d, -127), hn::Set(d, 127));
  const auto biased = hn::ConvertTo(di, hn::Add(y, hn::Set(d, 127.5f)));
  const Floats whole = hn::Sub(hn::ConvertTo(d, biased), hn::Set(d, 127));
  const Floats rest = hn::Mul(hn::Sub(y, whole), hn::Set(d, std::numbers::ln2_v<float>));
  return hn::Mul(hn::BitCast(d, hn::ShiftLeft<23>(biased)),
                 Polynomial(rest, 1.f / 5040, 1.f / 720, 1.f / 120, 1.f / 24, 1.f / 6, 0.5f, 1.f, 1.f));
}

template <typename T>
void BendRows(const Plane& source, const Plane& target, const Curve& curve) {
  const Tag d;
  const Floats scale = hn::Set(d, curve.scale), offset = hn::Set(d, curve.offset);
  const Floats least = hn::Set(d, curve.domain_low), most = hn::Set(d, curve.domain_high);
  const Floats span = hn::Set(d, curve.span), base = hn::Set(d, curve.base);
  const Floats low = hn::Set(d, curve.low), high = hn::Set(d, curve.high);
  const Floats exponent = hn::Set(d, curve.exponent);
  const bool bent = curve.exponent != 1;
  const int width = source.width;
  for (int y = 0; y < source.height; ++y) {
    const T* in = source.Row<T>(y);
    T* out = target.Row<T>(y);
    const float* dither = &curve.dither[y % Curve::kPeriod * Curve::kPeriod];
    const Floats lift = hn::Set(d, y < std::ssize(curve.row_offsets) ? curve.row_offsets[y] : 0.f);
    for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
      const Floats shift = hn::Add(hn::LoadU(d, dither + (x & (Curve::kPeriod - 1))), lift);
      Floats t = Within(hn::Add(hn::Mul(hn::Add(LoadAsFloat(d, in + x), shift), scale), offset), least, most);
      if (bent) t = hn::IfThenElse(hn::Gt(t, hn::Zero(d)), Power(t, exponent), t);
      StoreFromFloat(Within(hn::Add(hn::Mul(t, span), base), low, high), d, high, out + x);
    }
  }
}

}  // namespace

void BendPlane(const Plane& source, const Plane& target, const Curve& curve) {
  VisitSampleType(source.sample_bytes, [&]<typename T>(T) { BendRows<T>(source, target, curve); });
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(BendPlane);

namespace {

class Curves : public Kernel {
 public:
  explicit Curves(const Params& params) {
    for (const Params& p : params["planes"].Items()) curves_.push_back(Read(p));
  }

  Frame Run(const Work& work) override {
    const auto changes = [&](size_t i) { return curves_.at(i).has_value(); };
    return ReplacePlanes(work, changes, [&](size_t i, const Plane& source, const Plane& target) {
      HWY_DYNAMIC_DISPATCH(BendPlane)(source, target, *curves_[i]);
    });
  }

 private:
  static std::optional<Curve> Read(const Params& p) {
    if (!p.present()) return std::nullopt;
    Curve curve{p["scale"].Float(),          p["offset"].Float(),       p["domain"]["low"].Float(),
                p["domain"]["high"].Float(), p["exponent"].Float(),     p["span"].Float(),
                p["base"].Float(),           p["range"]["low"].Float(), p["range"]["high"].Float()};
    if (p["dither"].present()) {
      const auto dither = p["dither"].Array<float>();
      for (size_t i = 0; i < curve.dither.size(); ++i) curve.dither[i] = dither.at(i);
    }
    if (p["rowOffsets"].present()) curve.row_offsets = p["rowOffsets"].Array<float>();
    return curve;
  }

  std::vector<std::optional<Curve>> curves_;
};

const bool kRegistered = RegisterKernel<Curves>("curve");

}  // namespace
}  // namespace framefarm
#endif

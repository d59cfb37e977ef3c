// Rows with one bit for each sample, 64 to a word, the leftmost lowest. Included once per vector target.

#if defined(FRAMEFARM_ROW_BITS_INL_H_) == defined(HWY_TARGET_TOGGLE)
#ifdef FRAMEFARM_ROW_BITS_INL_H_
#undef FRAMEFARM_ROW_BITS_INL_H_
#else
#define FRAMEFARM_ROW_BITS_INL_H_
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <cstring>
#include <span>

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// `test(x)` gives the mask of the vector that starts at x. Bits past the width are 0.
template <class D, typename Test>
HWY_INLINE void PackBits(D d, int width, std::span<uint64_t> words, const Test& test) {
  std::ranges::fill(words, 0);
  for (int x = 0; x < width; x += static_cast<int>(hn::Lanes(d))) {
    uint8_t bytes[8] = {};
    hn::StoreMaskBits(d, test(x), bytes);
    uint64_t bits;
    std::memcpy(&bits, bytes, sizeof bits);
    words[x / 64] |= bits << x % 64;
  }
  if (width % 64 != 0) words[width / 64] &= (uint64_t{1} << width % 64) - 1;
}

// The mask of the vector that starts at x.
template <class D>
HWY_INLINE hn::Mask<D> MaskAt(D d, std::span<const uint64_t> words, int x) {
  const uint64_t bits = words[x / 64] >> x % 64;
  uint8_t bytes[8];
  std::memcpy(bytes, &bits, sizeof bits);
  return hn::LoadMaskBits(d, bytes);
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

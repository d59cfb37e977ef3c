#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

namespace framefarm {

// One bit for each sample, in the form of row_bits-inl.h. Every row ends in at least one bit that is 0.
class BitPlane {
 public:
  BitPlane(int width, int height) : words_(width / 64 + 1), bits_(words_ * height) {}

  std::span<uint64_t> Row(int y) { return {&bits_[y * words_], words_}; }

  // The first set bit of row y from `x` on and before `end`; else a column from `end` on.
  int NextSet(int y, int x, int end) const {
    for (; x < end; x = (x | 63) + 1) {
      if (const uint64_t word = Word(y, x) >> x % 64) return x + std::countr_zero(word);
    }
    return end;
  }

  struct Run {
    int y, begin, end;
  };

  // Clears the run of set bits that holds x, and returns it.
  Run TakeRun(int y, int x) {
    int begin = x, end = x;
    for (int step = 1; step > 0 && begin > 0; begin -= step) {
      step = std::countl_one(Word(y, begin - 1) << (63 - (begin - 1) % 64));
    }
    for (int step = 1; step > 0; end += step) step = std::countr_one(Word(y, end) >> end % 64);
    for (int at = begin; at < end; at = (at | 63) + 1) {
      const int count = std::min(end - at, 64 - at % 64);
      Row(y)[at / 64] &= ~(~uint64_t{0} >> (64 - count) << at % 64);
    }
    return {y, begin, end};
  }

 private:
  uint64_t Word(int y, int x) const { return bits_[y * words_ + x / 64]; }

  size_t words_;
  std::vector<uint64_t> bits_;
};

}  // namespace framefarm

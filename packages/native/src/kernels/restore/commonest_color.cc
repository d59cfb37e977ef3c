// Finds the commonest colour of each block by sorting its pixels, so that the cost follows the block's size.

#include <hwy/contrib/sort/vqsort.h>

#include <algorithm>
#include <numeric>

#include "engine/kernel.h"
#include "kernels/restore/color_votes.h"
#include "kernels/restore/rgb_bytes.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels/restore/commonest_color.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace framefarm::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

// These functions read and write up to a vector past the ends of their arrays.

void PackColors(const Frame& source, int left, int top, int right, int bottom, Color* pixels) {
  const hn::ScalableTag<Color> d;
  const hn::Rebind<uint8_t, decltype(d)> d8;
  for (int y = top; y < bottom; ++y, pixels += right - left) {
    for (int x = left; x < right; x += static_cast<int>(hn::Lanes(d))) {
      const auto load = [&](int plane) HWY_ATTR { return hn::PromoteTo(d, hn::LoadU(d8, source[plane].Row(y) + x)); };
      hn::StoreU(hn::Or3(hn::ShiftLeft<16>(load(1)), hn::ShiftLeft<8>(load(0)), load(2)), d, pixels + (x - left));
    }
  }
}

// Leaves one of each colour at the front of the sorted pixels, and returns how many that is.
int Tally(Color* pixels, int size, int32_t* counts) {
  const hn::ScalableTag<Color> d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  pixels[size] = -1;
  int colors = 0;
  for (int i = 0; i < size; i += lanes) {
    const auto v = hn::LoadU(d, pixels + i);
    const auto last = hn::AndNot(hn::Eq(v, hn::LoadU(d, pixels + i + 1)), hn::FirstN(d, size - i));
    hn::StoreU(hn::Compress(v, last), d, pixels + colors);
    hn::StoreU(hn::Compress(hn::Iota(d, i + 1), last), d, counts + colors);
    colors += static_cast<int>(hn::CountTrue(d, last));
  }
  // So far `counts` has the ends of the runs.
  std::adjacent_difference(counts, counts + colors, counts);
  return colors;
}

// As NeighbourVotes does, by comparing pairs.
Color WinnerOfPairs(std::span<const Color> colors, const int32_t* counts, int range) {
  const hn::ScalableTag<Color> d;
  const auto byte = hn::Set(d, 255), too_far = hn::Set(d, range + 1);
  Color best = 0;
  int most = 0;
  size_t first = 0, end = 0;
  for (const Color color : colors) {
    while (Blue(colors[first]) < Blue(color) - range) ++first;
    while (end < colors.size() && Blue(colors[end]) <= Blue(color) + range) ++end;
    const auto green = hn::Set(d, Green(color)), red = hn::Set(d, Red(color));
    auto sums = hn::Zero(d);
    for (size_t i = first; i < end; i += hn::Lanes(d)) {
      const auto other = hn::LoadU(d, &colors[i]);
      const auto distance = hn::Max(hn::Abs(hn::Sub(hn::And(hn::ShiftRight<8>(other), byte), green)),
                                    hn::Abs(hn::Sub(hn::And(other, byte), red)));
      const auto near = hn::And(hn::Lt(distance, too_far), hn::FirstN(d, std::min(end - i, hn::Lanes(d))));
      sums = hn::Add(sums, hn::IfThenElseZero(near, hn::LoadU(d, counts + i)));
    }
    const int votes = hn::GetLane(hn::SumOfLanes(d, sums));
    if (votes <= most) continue;
    best = color;
    most = votes;
  }
  return best;
}

}  // namespace framefarm::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace framefarm {

HWY_EXPORT(PackColors);
HWY_EXPORT(Tally);
HWY_EXPORT(WinnerOfPairs);

namespace {

// Keeps its buffers from block to block.
class Election {
 public:
  explicit Election(int range) : range_(range) {}

  Color Winner(const Frame& source, int left, int top, int right, int bottom) {
    const int size = (right - left) * (bottom - top);
    pixels_.resize(size + 1 + Plane::kOverrun / sizeof(Color));
    counts_.resize(pixels_.size());
    HWY_DYNAMIC_DISPATCH(PackColors)(source, left, top, right, bottom, pixels_.data());
    sort_(pixels_.data(), size, hwy::SortAscending());
    const std::span colors(pixels_.data(), HWY_DYNAMIC_DISPATCH(Tally)(pixels_.data(), size, counts_.data()));
    const std::span counts(counts_.data(), colors.size());
    if (range_ == 0) return colors[std::ranges::max_element(counts) - counts.begin()];
    if (colors.size() > kMostForPairs) return votes_.Winner(colors, counts, range_);
    return HWY_DYNAMIC_DISPATCH(WinnerOfPairs)(colors, counts.data(), range_);
  }

 private:
  // Pairs take quadratic time.
  static constexpr size_t kMostForPairs = 2048;

  int range_;
  std::vector<Color> pixels_;
  std::vector<int32_t> counts_;
  hwy::Sorter sort_;
  NeighbourVotes votes_;
};

class CommonestColor : public Kernel {
 public:
  explicit CommonestColor(const Params& params)
      : columns_(params["columns"].Int()),
        rows_(params["rows"].Int()),
        range_(std::clamp(params["range"].Int(), 0, 255)),
        small_(params["small"].Bool()) {}

  Frame Run(const Work& work) override {
    const Frame& source = RgbBytes(work.input());
    const int width = source[0].width, height = source[0].height;
    if (columns_ < 1 || columns_ > width || rows_ < 1 || rows_ > height || source.size() > 4) {
      throw std::invalid_argument("commonestColor needs blocks of at least one pixel");
    }
    Frame target(source.size());
    for (Plane& plane : target)
      plane = Plane::Allocate(work.pool, small_ ? columns_ : width, small_ ? rows_ : height, 1);
    Election election(range_);
    for (int row = 0; row < rows_; ++row) {
      for (int column = 0; column < columns_; ++column) {
        const Box block = BlockOf(source[0], column, row);
        const Color color = election.Winner(source, block.left, block.top, block.right, block.bottom);
        const int alpha = source.back().Row(block.top)[block.right - 1];
        const int values[] = {Green(color), Blue(color), Red(color), alpha};
        const Box box = BlockOf(target[0], column, row);
        for (size_t i = 0; i < target.size(); ++i) {
          for (int y = box.top; y < box.bottom; ++y) {
            std::fill(target[i].Row(y) + box.left, target[i].Row(y) + box.right, static_cast<uint8_t>(values[i]));
          }
        }
      }
    }
    return target;
  }

 private:
  struct Box {
    int left, top, right, bottom;
  };

  // Rows of blocks count from the bottom, as packed RGB does in AviSynth.
  Box BlockOf(const Plane& plane, int column, int row) const {
    const auto x = [&](int64_t i) { return static_cast<int>(plane.width * i / columns_); };
    const auto y = [&](int64_t i) { return plane.height - static_cast<int>(plane.height * i / rows_); };
    return {x(column), y(row + 1), x(column + 1), y(row)};
  }

  int columns_;
  int rows_;
  int range_;
  bool small_;
};

const bool kRegistered = RegisterKernel<CommonestColor>("commonestColor");

}  // namespace
}  // namespace framefarm
#endif

// Finds the commonest colour of each block by sorting its pixels, so that the cost follows the block's size.

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>

#include "engine/kernel.h"
#include "kernels/restore/rgb_bytes.h"

namespace framefarm {
namespace {

// Blue, green and red from the high byte down: of equally common colours, the lowest wins.
using Color = uint32_t;
int Blue(Color color) { return static_cast<int>(color >> 16); }
int Green(Color color) { return static_cast<int>(color >> 8 & 255); }
int Red(Color color) { return static_cast<int>(color & 255); }

// Counts pixels by green and red, and sums any rectangle of those in logarithmic time: a Fenwick tree on two axes.
class GreenRedCounts {
 public:
  void Add(Color color, int count) {
    for (int g = Green(color) + 1; g <= 256; g += g & -g) {
      for (int r = Red(color) + 1; r <= 256; r += r & -r) sums_[g * 257 + r] += count;
    }
  }

  int Around(Color color, int range) const {
    const int g0 = std::max(Green(color) - range, 0), g1 = std::min(Green(color) + range + 1, 256);
    const int r0 = std::max(Red(color) - range, 0), r1 = std::min(Red(color) + range + 1, 256);
    return Below(g1, r1) - Below(g0, r1) - Below(g1, r0) + Below(g0, r0);
  }

 private:
  int Below(int green, int red) const {
    int sum = 0;
    for (int g = green; g > 0; g &= g - 1) {
      for (int r = red; r > 0; r &= r - 1) sum += sums_[g * 257 + r];
    }
    return sum;
  }

  std::vector<int> sums_ = std::vector<int>(257 * 257);
};

// Keeps its buffers from block to block.
class Election {
 public:
  explicit Election(int range) : range_(range) {}

  Color Winner(const Frame& source, int left, int top, int right, int bottom) {
    pixels_.resize(static_cast<size_t>(right - left) * (bottom - top));
    Color* pixel = pixels_.data();
    for (int y = top; y < bottom; ++y) {
      const uint8_t *green = source[0].Row(y), *blue = source[1].Row(y), *red = source[2].Row(y);
      for (int x = left; x < right; ++x) *pixel++ = Color{blue[x]} << 16 | Color{green[x]} << 8 | red[x];
    }
    Sort();
    tallies_.clear();
    for (Color color : pixels_) {
      if (tallies_.empty() || tallies_.back().color != color) tallies_.push_back({color, 0});
      ++tallies_.back().count;
    }
    return range_ == 0 ? std::ranges::max_element(tallies_, {}, &Tally::count)->color : WinnerWithNeighbours();
  }

 private:
  struct Tally {
    Color color;
    int count;
  };

  void Sort() {
    if (pixels_.size() < 128) return std::sort(pixels_.begin(), pixels_.end());
    spare_.resize(pixels_.size());
    for (int shift = 0; shift < 24; shift += 8) {
      std::array<uint32_t, 256> places{};
      for (Color color : pixels_) ++places[color >> shift & 255];
      std::exclusive_scan(places.begin(), places.end(), places.begin(), 0u);
      for (Color color : pixels_) spare_[places[color >> shift & 255]++] = color;
      pixels_.swap(spare_);
    }
  }

  // Sweeps along blue, with the colours that are near enough on that axis in `near_`.
  Color WinnerWithNeighbours() {
    Tally best{0, 0};
    auto entering = tallies_.begin(), leaving = tallies_.begin();
    for (const Tally& tally : tallies_) {
      const int blue = Blue(tally.color);
      for (; entering != tallies_.end() && Blue(entering->color) <= blue + range_; ++entering) {
        near_.Add(entering->color, entering->count);
      }
      for (; Blue(leaving->color) < blue - range_; ++leaving) near_.Add(leaving->color, -leaving->count);
      const int votes = near_.Around(tally.color, range_);
      if (votes > best.count) best = {tally.color, votes};
    }
    for (; leaving != tallies_.end(); ++leaving) near_.Add(leaving->color, -leaving->count);
    return best.color;
  }

  int range_;
  std::vector<Color> pixels_;
  std::vector<Color> spare_;
  std::vector<Tally> tallies_;
  GreenRedCounts near_;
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

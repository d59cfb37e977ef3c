// Plots of the levels in a picture. Vectors find the bins and the shades; counting is a scatter with conflicts.

#include <bit>
#include <optional>

#include "kernels/drawing.h"

namespace framefarm {
namespace {

class Binning {
 public:
  explicit Binning(const Params& p)
      : plane_(p["plane"].Int()), scale_{p["bins"].Int(), p["before"].Float(), p["scale"].Float(), p["after"].Float()} {
    if (bins() < 1) throw std::invalid_argument("a plot needs a bin");
  }

  int bins() const { return scale_.bins; }
  const Plane& PlaneOf(const Frame& frame) const { return frame.at(plane_); }

  // The bin of each sample of a row, in `room`.
  std::span<const int32_t> Sort(const Frame& frame, int y, std::vector<int32_t>& room) const {
    const Plane& plane = PlaneOf(frame);
    room.resize(plane.width + kSpareLanes);
    SortIntoBins(plane, y, scale_, room.data());
    return std::span(room).first(plane.width);
  }

 private:
  int plane_;
  BinScale scale_;
};

void RequireSameSize(const Plane& a, const Plane& b) {
  if (a.width != b.width || a.height != b.height) throw std::invalid_argument("the planes of a plot differ in size");
}

class LevelDensity : public Kernel {
 public:
  explicit LevelDensity(const Params& params)
      : sample_bytes_(params["sampleBytes"].Int()),
        across_(params["across"]),
        marked_(params["marked"].Array<uint8_t>()),
        shades_(params["shades"].Array<float>()) {
    if (params["down"].present()) down_.emplace(params["down"]);
    std::vector<float> marked_shades = params["markedShades"].Array<float>();
    if (shades_.empty() || marked_shades.empty() || std::ssize(marked_) != across_.bins()) {
      throw std::invalid_argument("a plot needs shades, and a mark for each bin");
    }
    const size_t length = std::max(shades_.size(), marked_shades.size());
    for (auto* table : {&shades_, &marked_shades}) table->resize(length, float{table->back()});
    shades_.insert(shades_.end(), marked_shades.begin(), marked_shades.end());
    for (auto& starts : starts_) starts.assign(marked_.size() + kSpareLanes, static_cast<int32_t>(length));
    for (size_t x = 0; x < marked_.size(); ++x) starts_[0][x] *= marked_[x] != 0;
  }

  Frame Run(const Work& work) override {
    const Frame& input = work.input();
    const Plane& source = across_.PlaneOf(input);
    const size_t width = across_.bins();
    const Plane plot = Plane::Allocate(work.pool, across_.bins(), down_ ? down_->bins() : source.height, sample_bytes_);
    std::vector<int32_t> counts((down_ ? width * plot.height : width) + kSpareLanes);
    std::vector<int> columns, rows;
    if (down_) RequireSameSize(source, down_->PlaneOf(input));
    for (int y = 0; y < source.height; ++y) {
      const auto sorted = across_.Sort(input, y, columns);
      if (down_) {
        down_->Sort(input, y, rows);
        for (int x = 0; x < source.width; ++x) ++counts[rows[x] * width + columns[x]];
      } else {
        std::ranges::fill(counts, 0);
        for (const int column : sorted) ++counts[column];
        ShadeRow(plot, y, counts.data(), false);
      }
    }
    for (int y = 0; down_ && y < plot.height; ++y) {
      ShadeRow(plot, y, &counts[y * width], marked_.at(y));
    }
    return {plot};
  }

 private:
  void ShadeRow(const Plane& plot, int y, const int32_t* counts, bool marked) const {
    ShadeCounts(counts, starts_[marked].data(), static_cast<int>(shades_.size() / 2 - 1), shades_.data(), plot, y);
  }

  int sample_bytes_;
  Binning across_;
  std::optional<Binning> down_;
  std::vector<uint8_t> marked_;
  std::vector<float> shades_;       // The plain ones, then as many marked ones.
  std::vector<int32_t> starts_[2];  // Where each column's shades start, in a plain row and in a marked one.
};

class LevelBars : public Kernel {
 public:
  explicit LevelBars(const Params& params)
      : plane_count_(params["planeCount"].Int()), height_(params["height"].Int()), value_(params["value"].Float()) {
    for (const Params& p : params["charts"].Items())
      charts_.push_back({Binning(p), p["bottom"].Int(), p["limit"].Int()});
  }

  Frame Run(const Work& work) override {
    const Frame frame = Drawable(work.input(1), plane_count_, work.pool);
    std::vector<int> bins;
    for (const auto& [binning, bottom, limit] : charts_) {
      std::vector<int> counts(binning.bins());
      for (int y = 0; y < binning.PlaneOf(work.input()).height; ++y) {
        for (const int bin : binning.Sort(work.input(), y, bins)) ++counts[bin];
      }
      // In floats, as in AviSynth+, where the tallest bar at times comes out one short.
      const float scale = static_cast<float>(1.0 * height_ / std::max(1, std::min(std::ranges::max(counts), limit)));
      for (int x = 0; x < binning.bins(); ++x) {
        const int height = std::min(height_, static_cast<int>(static_cast<float>(std::min(counts[x], limit)) * scale));
        for (int i = 0; i < plane_count_; ++i) Shade(frame[i], {x, bottom - height, x + 1, bottom}, value_);
      }
    }
    return frame;
  }

 private:
  struct Chart {
    Binning binning;
    int bottom, limit;
  };
  int plane_count_, height_;
  float value_;
  std::vector<Chart> charts_;
};

class Vectorscope : public Kernel {
 public:
  explicit Vectorscope(const Params& params) : across_(params["across"]), down_(params["down"]) {}

  Frame Run(const Work& work) override {
    const Frame& input = work.input();
    const Frame plot = Drawable(work.input(1), 3, work.pool);
    const Plane& chroma = across_.PlaneOf(input);
    RequireSameSize(chroma, down_.PlaneOf(input));
    if (plot[0].width != across_.bins() || plot[0].height != down_.bins()) {
      throw std::invalid_argument("a vectorscope needs a pixel for each bin");
    }
    const int shift_x = std::countr_zero<unsigned>(input[0].width / chroma.width);
    const int shift_y = std::countr_zero<unsigned>(input[0].height / chroma.height);
    std::vector<int> columns, rows;
    for (int y = 0; y < chroma.height; ++y) {
      across_.Sort(input, y, columns);
      down_.Sort(input, y, rows);
      VisitSampleType(chroma.sample_bytes, [&]<typename T>(T) {
        for (int x = 0; x < chroma.width; ++x) {
          plot[0].Row<T>(rows[x])[columns[x]] = input[0].Row<T>(y << shift_y)[x << shift_x];
          for (const int i : {1, 2}) plot[i].Row<T>(rows[x] >> shift_y)[columns[x] >> shift_x] = input[i].Row<T>(y)[x];
        }
      });
    }
    return plot;
  }

 private:
  Binning across_, down_;
};

const bool kRegistered = RegisterKernel<LevelDensity>("levelDensity") && RegisterKernel<LevelBars>("levelBars") &&
                         RegisterKernel<Vectorscope>("vectorscope");

}  // namespace
}  // namespace framefarm

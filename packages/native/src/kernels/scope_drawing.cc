// The parts of scopes that do not count levels: boxes, the ring of hues, and the trace of stereo sound.

#include <cmath>

#include "kernels/drawing.h"

namespace framefarm {
namespace {

class ShadeBoxes : public Kernel {
 public:
  explicit ShadeBoxes(const Params& params) {
    for (const Params& p : params["planes"].Items())
      planes_.push_back(p.present() ? p.Array<float>() : std::vector<float>());
    while (!planes_.empty() && planes_.back().empty()) planes_.pop_back();
  }

  Frame Run(const Work& work) override {
    const Frame frame = Drawable(work.input(), planes_.size(), work.pool);
    for (size_t i = 0; i < planes_.size(); ++i) {
      for (std::span<const float> box = planes_[i]; box.size() >= 6; box = box.subspan(6)) {
        const auto edge = [&](int side) { return static_cast<int>(box[side]); };
        Shade(frame[i], {edge(0), edge(1), edge(2), edge(3)}, box[4], box[5]);
      }
    }
    return frame;
  }

 private:
  std::vector<std::vector<float>> planes_;
};

class HueRing : public Kernel {
 public:
  explicit HueRing(const Params& params)
      : zoom_(params["zoom"].Int()),
        inner_(params["innerRadius"].Number()),
        half_width_(params["halfWidth"].Number()),
        bands_(params["bands"].Items()) {}

  Frame Run(const Work& work) override {
    const Frame frame = Drawable(work.input(), 3, work.pool);
    const int centre = frame[0].width / 2 - 1;
    const auto squared = [&](double radius) { return static_cast<int>(radius * radius * zoom_ * zoom_); };
    const int nearest = squared(inner_);
    const int furthest = squared(inner_ + 2 * half_width_);
    int y = 0;
    for (const Params& band : bands_) {
      for (; y <= std::min(band["lastRow"].Int() * zoom_, 2 * centre); ++y) {
        for (int x = 0; x <= centre; ++x) {
          const int square = (x - centre) * (x - centre) + (y - centre) * (y - centre);
          if (square < nearest || square > furthest) continue;
          const double off = std::abs(std::sqrt(square) / zoom_ - (inner_ + half_width_)) / half_width_;
          const double opacity =
              frame[0].sample_bytes == 4 ? kOpaque * (1 - 0.9999 * off) : std::trunc(kOpaque - 255.9f * off);
          DrawPair(frame, x, y, band, static_cast<float>(opacity));
        }
      }
    }
    return frame;
  }

 private:
  // A point of the left half, and its mirror image. Luma fades to zero, and chroma to what is there.
  static void DrawPair(const Frame& frame, int x, int y, const Params& band, float opacity) {
    for (int i = 0; i < 3; ++i) {
      const Plane& plane = frame[i];
      const int step_x = frame[0].width / plane.width;
      const int step_y = frame[0].height / plane.height;
      const int left = (x + step_x / 2) / step_x;
      const int row = (y + step_y / 2) / step_y;
      for (const auto& [side, column] : {std::pair("left", left), std::pair("right", plane.width - 1 - left)}) {
        const Box point{column, row, column + 1, row + 1};
        if (i == 0) Shade(plane, point, 0);
        Shade(plane, point, band[side].Items().at(i).Float(), opacity);
      }
    }
  }

  int zoom_;
  double inner_, half_width_;
  Params::List bands_;
};

class StereoTrace : public Kernel {
 public:
  explicit StereoTrace(const Params&) {}

  Frame Run(const Work& work) override {
    const Frame frame = Drawable(work.input(), 1, work.pool);
    const Plane& luma = frame[0];
    const Plane& sound = work.input(1).at(0);
    if (luma.width < kSide || luma.height < kSide || luma.sample_bytes != 1 || sound.sample_bytes != 2) {
      throw std::invalid_argument("a stereo trace needs 512x512 bytes and 16-bit sound");
    }
    const int16_t* samples = sound.Row<int16_t>(0);
    for (int i = 2; i + 1 < sound.width; i += 2) {
      for (int back = 0; back < kSteps; ++back) {
        const auto between = [&](int at) { return samples[at - 2] * back + samples[at] * (kSteps - back); };
        const int left = between(i);
        const int right = between(i + 1);
        uint8_t& point = luma.Row(kCentre + ((left + right) >> 11))[kCentre + ((left - right) >> 11)];
        // As in AviSynth+, the sum wraps before it is limited, so the densest parts are speckled.
        point = std::min<uint8_t>(static_cast<uint8_t>(point + 48), 235);
      }
    }
    const auto contrast = [](uint8_t& point) { point = point > 127 ? 16 : 235; };
    for (int along = 0; along < kSide; along += 16) {
      contrast(luma.Row(kCentre)[along]);
      contrast(luma.Row(along)[kCentre]);
    }
    return frame;
  }

 private:
  static constexpr int kSide = 512;
  static constexpr int kCentre = kSide / 2;
  static constexpr int kSteps = 8;  // Points from one sample to the next.
};

const bool kRegistered = RegisterKernel<ShadeBoxes>("shadeBoxes") && RegisterKernel<HueRing>("hueRing") &&
                         RegisterKernel<StereoTrace>("stereoTrace");

}  // namespace
}  // namespace framefarm

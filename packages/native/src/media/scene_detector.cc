#include "media/scene_detector.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace framefarm {
namespace {

constexpr int kGrid = 64;
// At a cut, the mean change of luma exceeds twice the recent motion by this share of the range.
constexpr float kLeastJump = 0.06f;
// Motion is remembered over repeated frames, as in animation and telecine.
constexpr float kFading = 0.8f;
// Flashes must not cost a keyframe each.
constexpr int kShortestScene = 24;

// Luma on a grid, from 0 to 1.
std::vector<float> SamplesOf(const AVFrame& picture) {
  const int bits = av_pix_fmt_desc_get(static_cast<AVPixelFormat>(picture.format))->comp[0].depth;
  std::vector<float> samples;
  for (int j = 0; j < kGrid; ++j) {
    const uint8_t* row = picture.data[0] + ptrdiff_t{picture.linesize[0]} * (picture.height * j / kGrid);
    for (int i = 0; i < kGrid; ++i) {
      const int x = picture.width * i / kGrid;
      const float sample = bits > 8 ? reinterpret_cast<const uint16_t*>(row)[x] : row[x];
      samples.push_back(sample / static_cast<float>(1 << bits));
    }
  }
  return samples;
}

}  // namespace

bool SceneDetector::StartsScene(const AVFrame& picture) {
  const std::vector<float> before = std::exchange(last_samples_, SamplesOf(picture));
  float change = 0;
  for (size_t i = 0; i < before.size(); ++i) change += std::abs(last_samples_[i] - before[i]) / (kGrid * kGrid);
  const bool starts = scene_length_ >= kShortestScene && change > 2 * motion_ + kLeastJump;
  motion_ = std::max(change, kFading * motion_);
  scene_length_ = starts ? 1 : scene_length_ + 1;
  return starts;
}

}  // namespace framefarm

#pragma once

#include <vector>

#include "media/libav.h"

namespace framefarm {

// Finds hard cuts in a stream of pictures, for encoders that do not.
class SceneDetector {
 public:
  // Takes the pictures in order, in a planar format of integers.
  bool StartsScene(const AVFrame& picture);

 private:
  std::vector<float> last_samples_;
  float motion_ = 0;
  int scene_length_ = 0;
};

}  // namespace framefarm

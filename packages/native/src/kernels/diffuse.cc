// Error-diffusion dither. Each sample depends on the one before it, so this is the one point kernel without vectors.

#include <algorithm>
#include <utility>

#include "engine/kernel.h"

namespace framefarm {
namespace {

// Rows alternate in direction. Of a sample's error, 4/16 goes below and behind, 5/16 below, and the rest ahead:
// AviSynth's variant of Floyd and Steinberg's weights.
template <typename From, typename To>
void DiffuseRows(const Plane& source, const Plane& target, int shift, int bias, int peak) {
  // With a cell of margin on each side.
  std::vector<int> margins(source.width + 2);
  int* const below = margins.data() + 1;
  int carried = 0;
  for (int y = 0; y < source.height; ++y) {
    const From* in = source.Row<From>(y);
    To* out = target.Row<To>(y);
    const int step = y % 2 ? -1 : 1;
    for (int x = step > 0 ? 0 : source.width - 1, left = source.width; left > 0; x += step, --left) {
      const int wanted = in[x] + carried + bias;
      const int level = (wanted + (1 << (shift - 1))) >> shift;
      out[x] = static_cast<To>(std::clamp(level, 0, peak));

      const int error = wanted - level * (1 << shift);
      const int behind = (4 * error + 8) >> 4;
      const int straight = (5 * error + 8) >> 4;
      below[x - step] += behind;
      below[x] += straight;
      carried = std::exchange(below[x + step], 0) + error - behind - straight;
    }
  }
}

class Diffuse : public Kernel {
 public:
  explicit Diffuse(const Params& params)
      : sample_bytes_(params["sampleBytes"].Int()),
        shift_(params["shift"].Int()),
        bias_(params["bias"].Int()),
        peak_(params["peak"].Int()),
        plane_count_(params["planeCount"].Int()) {
    if (shift_ < 1 || shift_ > 15) throw std::invalid_argument("dithering drops 1 to 15 bits");
  }

  Frame Run(const Work& work) override {
    Frame frame = work.input();
    for (int i = 0; i < plane_count_; ++i) {
      const Plane& source = frame.at(i);
      if (source.sample_bytes > 2 || sample_bytes_ > source.sample_bytes) {
        throw std::invalid_argument("dithering goes from integers to integers of no more bytes");
      }
      const Plane target = Plane::Allocate(work.pool, source.width, source.height, sample_bytes_);
      const auto rows = source.sample_bytes == 1 ? DiffuseRows<uint8_t, uint8_t>
                        : sample_bytes_ == 1     ? DiffuseRows<uint16_t, uint8_t>
                                                 : DiffuseRows<uint16_t, uint16_t>;
      rows(source, target, shift_, bias_, peak_);
      frame[i] = target;
    }
    return frame;
  }

 private:
  int sample_bytes_, shift_, bias_, peak_, plane_count_;
};

const bool kRegistered = RegisterKernel<Diffuse>("diffuse");

}  // namespace
}  // namespace framefarm

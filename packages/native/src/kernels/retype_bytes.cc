// The same bytes as samples of another size: 16-bit pictures passed off as 8-bit ones of twice the width, and back.

#include <algorithm>

#include "engine/kernel.h"

namespace framefarm {
namespace {

class RetypeBytes : public Kernel {
 public:
  explicit RetypeBytes(const Params& params) : sample_bytes_(params["sampleBytes"].Int()) {
    for (const Params& p : params["packing"].Items()) packing_.push_back(p.Int());
  }

  Frame Run(const Work& work) override {
    const Frame& input = work.input();
    Frame frame;
    for (const Plane& source : input) {
      const int bytes = source.width * source.sample_bytes;
      if (bytes % sample_bytes_ != 0) throw std::invalid_argument("a row must hold whole samples");
      frame.push_back(Plane::Allocate(work.pool, bytes / sample_bytes_, source.height, sample_bytes_));
      if (!packing_.empty()) continue;
      for (int y = 0; y < source.height; ++y) std::ranges::copy(source.RowBytes(y), frame.back().Row(y));
    }
    if (!packing_.empty()) Repack(input, frame);
    return frame;
  }

 private:
  // The bytes of a 16-bit pixel are those of two 8-bit ones, so each plane gives and takes two bytes of every group.
  void Repack(const Frame& input, const Frame& frame) const {
    const auto locate = [&](const Frame& planes, size_t byte) {
      const size_t size = planes[0].sample_bytes;
      const size_t sample = byte / size;
      return std::pair(&planes.at(packing_[sample % packing_.size()]), sample / packing_.size() + byte % size);
    };
    for (int y = 0; y < input[0].height; ++y) {
      for (size_t byte = 0; byte < 2 * packing_.size(); ++byte) {
        const auto [source, from] = locate(input, byte);
        const auto [target, to] = locate(frame, byte);
        const auto in = source->RowBytes(y);
        uint8_t* out = target->Row(y);
        for (size_t x = 0; x + 1 < in.size(); x += 2) out[x + to] = in[x + from];
      }
    }
  }

  const int sample_bytes_;
  std::vector<int> packing_;
};

const bool kRegistered = RegisterKernel<RetypeBytes>("retypeBytes");

}  // namespace
}  // namespace framefarm

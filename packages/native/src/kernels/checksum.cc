// The CRC-32 of a picture's bytes, as they would lie in memory if it were packed.

#include <algorithm>

#include "engine/kernel.h"

extern "C" {
#include <libavutil/crc.h>
}

namespace framefarm {
namespace {

class Checksum : public Kernel {
 public:
  explicit Checksum(const Params& params) : bottom_up_(params["bottomUp"].Bool()) {
    for (const Params& plane : params["packing"].Items()) packing_.push_back(plane.Int());
  }

  Frame Run(const Work& work) override {
    const Frame& frame = work.input();
    const Plane& first = frame.at(packing_.at(0));
    const size_t groups = first.width / std::ranges::count(packing_, packing_[0]);
    std::vector<uint8_t> packed(groups * packing_.size() * first.sample_bytes);
    uint32_t crc = ~0u;
    for (int i = 0; i < first.height; ++i) {
      const int y = bottom_up_ ? first.height - 1 - i : i;
      if (packing_.size() > 1) Pack(frame, y, groups, packed.data());
      crc = av_crc(av_crc_get_table(AV_CRC_32_IEEE_LE), crc, packing_.size() > 1 ? packed.data() : first.Row(y),
                   packed.size());
    }
    const Plane result = Plane::Allocate(work.pool, 1, 1, sizeof crc);
    *result.Row<uint32_t>(0) = ~crc;
    return {result};
  }

 private:
  void Pack(const Frame& frame, int y, size_t groups, uint8_t* packed) const {
    VisitSampleType(frame[0].sample_bytes, [&]<typename T>(T) {
      for (auto slot = packing_.begin(); slot != packing_.end(); ++slot) {
        const T* in = frame.at(*slot).Row<T>(y) + std::count(packing_.begin(), slot, *slot);
        T* out = reinterpret_cast<T*>(packed) + (slot - packing_.begin());
        const size_t in_step = std::ranges::count(packing_, *slot), out_step = packing_.size();
        for (size_t x = 0; x < groups; ++x) out[x * out_step] = in[x * in_step];
      }
    });
  }

  bool bottom_up_;
  std::vector<int> packing_;
};

const bool kRegistered = RegisterKernel<Checksum>("checksum");

}  // namespace
}  // namespace framefarm

// Writes frames as bare bytes: the .raw, .y4m and .pcm outputs.

#include "engine/kernel.h"
#include "io/file.h"

namespace framefarm {
namespace {

class RawWriter : public Kernel {
 public:
  explicit RawWriter(const Params& params)
      : file_(params["path"].present() ? File::Create(params["path"].Text())
                                       : File::Duplicate(params["descriptor"].Int())),
        frame_header_(params["frameHeader"].Text()) {
    for (const Params& plane : params["packing"].Items()) packing_.push_back(plane.Int());
    const std::string& header = params["header"].Text();
    buffer_.assign(header.begin(), header.end());
    Flush();
  }

  bool serial() const override { return true; }

  Frame Run(const Work& work) override {
    buffer_.assign(frame_header_.begin(), frame_header_.end());
    const Frame& frame = work.input();
    if (packing_.empty()) {
      for (const Plane& plane : frame) {
        for (int y = 0; y < plane.height; ++y) Append(plane.RowBytes(y));
      }
    } else {
      VisitSampleType(frame.at(0).sample_bytes, [&]<typename T>(T) { AppendPacked<T>(frame); });
    }
    Flush();
    return {};
  }

 private:
  static constexpr size_t kFlushBytes = 256 << 10;

  // `packing_` lists the plane of each sample of a repeating group: 1 0 2 for BGR, 0 1 0 2 for YUYV.
  template <typename T>
  void AppendPacked(const Frame& frame) {
    std::vector<int> per_group(frame.size());
    for (const int plane : packing_) ++per_group.at(plane);
    const size_t groups = frame[packing_[0]].width / per_group[packing_[0]];
    for (const int p : packing_) {
      if (frame[p].height != frame[0].height || frame[p].sample_bytes != sizeof(T) ||
          static_cast<size_t>(frame[p].width) != groups * per_group[p]) {
        throw std::invalid_argument("these planes cannot be packed");
      }
    }
    std::vector<T> row(groups * packing_.size());
    for (int y = 0; y < frame[0].height; ++y) {
      std::vector<int> taken(frame.size());
      for (size_t slot = 0; slot < packing_.size(); ++slot) {
        const int p = packing_[slot];
        const T* in = frame[p].Row<T>(y) + taken[p]++;
        for (size_t g = 0; g < groups; ++g) row[g * packing_.size() + slot] = in[g * per_group[p]];
      }
      Append({reinterpret_cast<const uint8_t*>(row.data()), row.size() * sizeof(T)});
    }
  }

  void Append(std::span<const uint8_t> bytes) {
    buffer_.insert(buffer_.end(), bytes.begin(), bytes.end());
    if (buffer_.size() >= kFlushBytes) Flush();
  }

  void Flush() {
    file_.Write(buffer_);
    buffer_.clear();
  }

  File file_;
  std::string frame_header_;
  std::vector<int> packing_;
  std::vector<uint8_t> buffer_;
};

const bool kRegistered = RegisterKernel<RawWriter>("writeRaw");

}  // namespace
}  // namespace framefarm

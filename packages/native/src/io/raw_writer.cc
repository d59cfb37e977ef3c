// Writes frames as bare bytes: the .raw, .y4m and .pcm outputs. A run without an input finishes the file.

#include "engine/kernel.h"
#include "io/file_writer.h"

namespace framefarm {
namespace {

class RawWriter : public Kernel {
 public:
  explicit RawWriter(const Params& params)
      : file_(params["path"].present() ? FileWriter(params["path"].Text()) : FileWriter(params["descriptor"].Int())),
        frame_header_(params["frameHeader"].Text()) {
    for (const Params& plane : params["packing"].Items()) packing_.push_back(plane.Int());
    WriteText(params["header"].Text());
    file_.FlushStream();
  }

  bool serial() const override { return true; }

  Frame Run(const Work& work) override {
    if (work.inputs.empty()) {
      file_.Finish();
      return {};
    }
    WriteText(frame_header_);
    const Frame& frame = work.input();
    if (packing_.empty()) {
      for (const Plane& plane : frame) {
        for (int y = 0; y < plane.height; ++y) file_.Write(plane.RowBytes(y));
      }
    } else {
      VisitSampleType(frame.at(0).sample_bytes, [&]<typename T>(T) { WritePacked<T>(frame); });
    }
    file_.FlushStream();
    return {};
  }

 private:
  // `packing_` lists the plane of each sample of a repeating group: 1 0 2 for BGR, 0 1 0 2 for YUYV.
  template <typename T>
  void WritePacked(const Frame& frame) {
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
      file_.Write({reinterpret_cast<const uint8_t*>(row.data()), row.size() * sizeof(T)});
    }
  }

  void WriteText(const std::string& text) { file_.Write({reinterpret_cast<const uint8_t*>(text.data()), text.size()}); }

  FileWriter file_;
  std::string frame_header_;
  std::vector<int> packing_;
};

const bool kRegistered = RegisterKernel<RawWriter>("writeRaw");

}  // namespace
}  // namespace framefarm

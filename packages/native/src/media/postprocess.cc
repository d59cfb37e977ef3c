// The kernel that runs libpostproc's deblockers, deinterlacers and denoiser. FFmpeg 8 no longer has that library.

#include "media/postprocess.h"

#ifdef FRAMEFARM_POSTPROC

#include <algorithm>
#include <array>

#include "engine/kernel.h"
#include "media/libav.h"

extern "C" {
#include <libpostproc/postprocess.h>
}

namespace framefarm {
namespace {

using Mode = std::unique_ptr<pp_mode, decltype(&pp_free_mode)>;
using Context = std::unique_ptr<pp_context, decltype(&pp_free_context)>;

Mode ModeOf(const std::string& filters) {
  // "be" chooses the plain C code: that for MMX gives other bits.
  Mode mode(pp_get_mode_by_name_and_quality((filters + ",be").c_str(), PP_QUALITY_MAX), pp_free_mode);
  ForgetLibavLog();
  return mode;
}

// A plane with zeros all round, since libpostproc reads and writes beyond the edges.
class PaddedPlane {
 public:
  PaddedPlane(int width, int height)
      : width_(width), height_(height), bytes_(static_cast<size_t>(stride()) * (height + 2 * kMargin)) {}

  int stride() const { return width_ + 2 * kMargin; }
  uint8_t* Row(int y) { return bytes_.data() + static_cast<size_t>(y + kMargin) * stride() + kMargin; }

  // The last column and row of a smaller plane are repeated.
  void Fill(const Plane& from) {
    for (int y = 0; y < height_; ++y) {
      const auto row = from.RowBytes(std::min(y, from.height - 1));
      std::fill(std::ranges::copy(row, Row(y)).out, Row(y) + width_, row.back());
    }
  }

 private:
  static constexpr int kMargin = 32;
  int width_;
  int height_;
  std::vector<uint8_t> bytes_;
};

class Postprocess : public Kernel {
 public:
  explicit Postprocess(const Params& params)
      : mode_(ModeOf(params["filters"].Text())),
        subsample_x_(params["subsampleX"].Int()),
        subsample_y_(params["subsampleY"].Int()) {
    if (!mode_) throw std::invalid_argument("libpostproc does not know these filters");
  }

  Frame Run(const Work& work) override {
    Frame frame = work.input(work.inputs.size() - 1);
    const int width = WholeBlocks(frame.at(0).width, subsample_x_);
    const int height = WholeBlocks(frame.at(0).height, subsample_y_);
    const Context context(pp_get_context(width, height, PP_FORMAT | subsample_x_ | subsample_y_ << 4), pp_free_context);
    if (!context) throw std::bad_alloc();

    const PaddedPlane chroma(width >> subsample_x_, height >> subsample_y_);
    std::array<PaddedPlane, 3> in{PaddedPlane(width, height), chroma, chroma};
    auto out = in;
    const int strides[] = {in[0].stride(), in[1].stride(), in[2].stride()};
    const size_t count = std::min(frame.size(), in.size());
    for (const Frame* input : work.inputs) {
      for (size_t i = 0; i < count; ++i) in[i].Fill(input->at(i));
      const uint8_t* from[] = {in[0].Row(0), in[1].Row(0), in[2].Row(0)};
      uint8_t* to[] = {out[0].Row(0), out[1].Row(0), out[2].Row(0)};
      pp_postprocess(from, strides, to, strides, width, height, nullptr, 0, mode_.get(), context.get(), 0);
    }
    for (size_t i = 0; i < count; ++i) {
      Plane& plane = frame[i];
      plane = Plane::Allocate(work.pool, plane.width, plane.height, 1);
      for (int y = 0; y < plane.height; ++y) std::copy_n(out[i].Row(y), plane.width, plane.Row(y));
    }
    return frame;
  }

 private:
  // Each plane must consist of 8x8 blocks, and have at least two each way.
  static int WholeBlocks(int size, int subsample) {
    const int block = 8 << subsample;
    return std::max((size + block - 1) / block, 2) * block;
  }

  const Mode mode_;
  const int subsample_x_;
  const int subsample_y_;
};

const bool kRegistered = RegisterKernel<Postprocess>("postprocess");

}  // namespace

std::string PostprocessingProblem(const std::string& filters) {
  return ModeOf(filters) ? "" : "must list libpostproc's filters, such as \"hb/vb/dr/fq:8\" (got \"" + filters + "\")";
}

}  // namespace framefarm

#else

std::string framefarm::PostprocessingProblem(const std::string&) {
  return "needs libpostproc, which this build lacks: install libpostproc-dev (FFmpeg 7 or older), delete "
         "packages/native/build, and build again";
}

#endif

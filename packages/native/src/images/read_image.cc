// The kernels that make a frame of an image. They have no state, so the images of a sequence decode in parallel.

#include <algorithm>

#include "engine/kernel.h"
#include "images/image_colors.h"
#include "images/raster.h"
#include "media/picture_bridge.h"

namespace framefarm {
namespace {

std::string SizeText(int width, int height) { return std::to_string(width) + "x" + std::to_string(height); }

class ReadImage : public Kernel {
 public:
  explicit ReadImage(const Params& params)
      : file_(params["file"]),
        format_(PixelFormatNamed(params["format"].Text())),
        width_(params["width"].Int()),
        height_(params["height"].Int()),
        bitmaps_(params["bitmaps"].Bool()),
        paged_(params["paged"].Bool()),
        swap_chroma_(params["swapChroma"].Bool()) {
    if (params["raster"].present()) raster_ = Raster::From(params["raster"], width_, height_);
  }

  Frame Run(const Work& work) override {
    std::optional<ImageFile> file;
    try {
      file.emplace(file_);
      return Decode(*file, work);
    } catch (const std::runtime_error& error) {
      // A failing disk or network gets no fallback: another attempt would give another picture.
      if (file && !work.inputs.empty()) return work.input();
      throw std::runtime_error(file_.name + ", frame " + std::to_string(work.argument) + ": " + error.what());
    }
  }

 private:
  Frame Decode(const ImageFile& file, const Work& work) const {
    const std::optional<Raster> raster = bitmaps_ ? BitmapRaster(file, format_) : raster_;
    const auto picture =
        raster ? raster->View(file.bytes()) : file.Decode(paged_ ? static_cast<int>(work.argument) : 0);
    const bool fits = picture->width == width_ && picture->height == height_;
    if (!fits && !paged_) {
      throw std::runtime_error("the image is " + SizeText(picture->width, picture->height) + ", and the first " +
                               SizeText(width_, height_));
    }
    if (raster && IsYuv(raster->format) && !IsYuv(format_)) {
      throw std::runtime_error("the image is YUV, and the first is not");
    }
    Frame frame = FrameOf(ConvertImage(*picture, format_), work.pool);
    if (swap_chroma_) std::swap(frame.at(1), frame.at(2));
    return fits ? frame : Padded(frame, work.pool);
  }

  Frame Padded(const Frame& image, FramePool& pool) const {
    Frame frame = FrameOf(BlankPicture(format_, width_, height_), pool);
    for (size_t p = 0; p < frame.size(); ++p) {
      const size_t bytes = std::min(frame[p].RowBytes(0).size(), image[p].RowBytes(0).size());
      for (int y = 0; y < std::min(frame[p].height, image[p].height); ++y) {
        std::copy_n(image[p].Row(y), bytes, frame[p].Row(y));
      }
    }
    return frame;
  }

  const MediaFile file_;
  const AVPixelFormat format_;
  const int width_;
  const int height_;
  const bool bitmaps_;
  const bool paged_;
  const bool swap_chroma_;
  std::optional<Raster> raster_;
};

class ConvertImageColors : public Kernel {
 public:
  explicit ConvertImageColors(const Params& params)
      : from_(PixelFormatNamed(params["from"].Text())), to_(PixelFormatNamed(params["to"].Text())) {}

  Frame Run(const Work& work) override {
    return FrameOf(ConvertImage(*PictureOf(work.input(), from_), to_), work.pool);
  }

 private:
  const AVPixelFormat from_;
  const AVPixelFormat to_;
};

const bool kRegistered = RegisterKernel<ReadImage>("readImage") && RegisterKernel<ConvertImageColors>("convertImage");

}  // namespace
}  // namespace framefarm

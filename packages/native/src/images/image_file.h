#pragma once

#include <span>
#include <vector>

#include "media/libav.h"
#include "media/media_file.h"

namespace framefarm {

// All the bytes of an image file. Only the constructor reads, so any later error is the fault of the content.
class ImageFile {
 public:
  explicit ImageFile(const MediaFile& file);

  std::span<const uint8_t> bytes() const { return {packet_->data, static_cast<size_t>(packet_->size)}; }

  // An unsigned integer of `size` bytes. Throws past the end.
  uint32_t Number(size_t offset, int size, bool big_endian = false) const;

  // libav's name for the decoder, which the first bytes choose.
  std::string Decoder() const;

  // Where each image of a TIFF or Netpbm file starts; other files have one, at 0.
  std::vector<size_t> Pages() const;

  // How long the first image of a GIF is shown; 0 for any other file.
  int FirstDelayMilliseconds() const;

  Owned<AVFrame> Decode(int page) const;

 private:
  std::string name_;
  Owned<AVPacket> packet_;
};

}  // namespace framefarm

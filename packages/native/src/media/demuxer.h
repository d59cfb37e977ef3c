#pragma once

#include <exception>

#include "media/libav.h"
#include "media/media_file.h"

namespace framefarm {

struct DecoderChoice {
  explicit DecoderChoice(const Params& params)
      : threads(params["threads"].Int()), preferred(params["decoder"].Text()), options(params["decoderOptions"]) {}

  int threads;
  // Names with commas between them. The first that fits the codec is used, else libav's own choice.
  std::string preferred;
  // Those that the decoder does not have are left out.
  Params options;
};

// Reads the packets of one file. Media is untrusted: it cannot make libav open another file or the network.
class Demuxer {
 public:
  explicit Demuxer(const MediaFile& file);
  Demuxer(const Demuxer&) = delete;
  Demuxer& operator=(const Demuxer&) = delete;

  AVFormatContext& context() const { return *context_; }

  // Makes `Read` give this track only, and returns it.
  AVStream& Select(int track);

  // The next packet that is not empty; false at the end. Damage ends the stream, but a failing disk throws.
  bool Read(AVPacket& packet);

  // From now on only the ends of a long packet need be right. Indexing a Y4M file then reads little of it.
  void Skim();

  // A decoder for the selected track.
  Owned<AVCodecContext> OpenDecoder(const DecoderChoice& choice) const;

 private:
  static int ReadBytes(void* opaque, uint8_t* buffer, int size);
  static int64_t SeekBytes(void* opaque, int64_t offset, int whence);

  std::unique_ptr<ByteSource> bytes_;
  int64_t size_;
  int64_t position_ = 0;
  std::exception_ptr read_error_;
  Owned<AVIOContext> io_;
  Owned<AVFormatContext> context_;
  int track_ = -1;
  bool skims_ = false;
};

}  // namespace framefarm

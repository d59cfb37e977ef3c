// One encoded stream, exactly as its encoder gave it: a chunk, or a job's sound. Containers round timestamps and drop
// encoder delay and side data, and reading them would put libav's demuxers in the stitcher.
//
//   file   = "FFPK0002" blob(header) blob(frame times) packet*
//   header = blob(codec name) blob(pixel or sample format name) blob(extradata) number*   (see VisitNumbers)
//   packet = blob(data) pts duration flags count (type blob(side data))*count
//
// Numbers are 64-bit little-endian, and a blob is its length and its bytes. Time counts frames or samples.
// Frame times are empty at a constant rate, and else the doubles of AddFrameTimes, on the clock of the whole job.

#pragma once

#include <vector>

#include "io/byte_source.h"
#include "io/file_writer.h"
#include "media/packet_sink.h"

namespace framefarm {

class PacketFileWriter : public PacketSink {
 public:
  explicit PacketFileWriter(const std::string& path) : file_(path) {}

  int AddStream(const AVCodecParameters& codec, AVRational time_base, const DisplayTags& display) override;
  void AddFrameTimes(std::span<const double> seconds) override { frame_times_.assign(seconds.begin(), seconds.end()); }
  void Start() override {}
  void Write(AVPacket& packet) override;
  void Finish() override { file_.Finish(); }

 private:
  FileWriter file_;
  std::vector<double> frame_times_;
  bool has_stream_ = false;
};

class PacketFileReader {
 public:
  explicit PacketFileReader(const std::string& path);

  // Streams can be joined if these are equal.
  const std::vector<uint8_t>& header() const { return header_; }
  const AVCodecParameters& codec() const { return *codec_; }
  AVRational time_base() const { return time_base_; }
  const DisplayTags& display() const { return display_; }
  const std::vector<double>& frame_times() const { return frame_times_; }

  // False at the end. The packet has no dts.
  bool Read(AVPacket& packet);

 private:
  void ReadExactly(std::span<uint8_t> into);
  int64_t Number();
  int BlobSize();
  std::vector<uint8_t> Blob();

  std::unique_ptr<ByteSource> file_;
  int64_t size_;
  int64_t position_ = 0;
  std::vector<uint8_t> header_;
  Owned<AVCodecParameters> codec_ = Own(avcodec_parameters_alloc());
  AVRational time_base_{};
  DisplayTags display_;
  std::vector<double> frame_times_;
};

}  // namespace framefarm

#pragma once

#include <optional>

#include "io/file.h"
#include "media/audio_clock.h"
#include "media/demuxer.h"

namespace framefarm {

// Decodes a track from its first byte into interleaved samples, all in the format of its first frame unless the
// parameters (AudioTrack in addon.ts) say otherwise. Holes in its timestamps become silence.
class AudioDecoder {
 public:
  explicit AudioDecoder(const Params& track);

  // The next samples, valid until the next call; empty at the end.
  std::span<const uint8_t> Next();

  int rate() const { return wanted_->sample_rate; }
  int channels() const { return wanted_->ch_layout.nb_channels; }
  AVSampleFormat format() const { return static_cast<AVSampleFormat>(wanted_->format); }
  size_t bytes_per_sample() const { return static_cast<size_t>(channels()) * av_get_bytes_per_sample(format()); }
  double start_seconds() const { return start_seconds_; }
  int bits() const { return decoder_->bits_per_raw_sample; }
  uint64_t channel_mask() const { return av_channel_layout_subset(&wanted_->ch_layout, ~uint64_t{0}); }

 private:
  Owned<AVFrame> Decode();
  std::span<const uint8_t> Convert(const AVFrame* frame);
  std::span<const uint8_t> Silence();

  Demuxer demuxer_;
  Owned<AVCodecContext> decoder_;
  Owned<AVPacket> packet_ = Own(av_packet_alloc());
  Owned<AVFrame> next_;
  Owned<AVFrame> wanted_ = Own(av_frame_alloc());
  Owned<AVFrame> converted_ = Own(av_frame_alloc());
  Owned<SwrContext> converter_ = Own(swr_alloc());
  double start_seconds_ = 0;
  std::optional<AudioClock> clock_;
  int64_t silence_due_ = 0;  // In samples.
  std::vector<uint8_t> silence_;
};

// Random access to a track. Lossy decoders do not give the same samples after a seek as in a linear read, so this
// never seeks: it reads on, and once asked to go back it keeps what it decodes in a scratch file.
class AudioReader {
 public:
  AudioReader(Params track, std::string scratch_folder);

  // Offsets count bytes of decoded sound. What lies past the end is left as it is.
  void Read(int64_t offset, std::span<uint8_t> into);

 private:
  const Params track_;
  const std::string scratch_folder_;
  std::optional<AudioDecoder> decoder_;
  std::optional<File> spool_;
  std::span<const uint8_t> block_;
  int64_t block_offset_ = 0;
};

}  // namespace framefarm

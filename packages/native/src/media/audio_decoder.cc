#include "media/audio_decoder.h"

#include <algorithm>
#include <cmath>

#include "media/decode.h"

namespace framefarm {

AudioDecoder::AudioDecoder(const Params& params) : demuxer_(MediaFile(params["file"])) {
  const int track = params["track"].Int();
  const AVStream& stream = demuxer_.Select(track);
  decoder_ = demuxer_.OpenDecoder(DecoderChoice(params));
  next_ = Decode();
  if (!next_) throw std::runtime_error("track " + std::to_string(track) + " has no sound that decodes");
  if (next_->pts != AV_NOPTS_VALUE) start_seconds_ = static_cast<double>(next_->pts) * av_q2d(stream.time_base);

  const AVSampleFormat packed = av_get_packed_sample_fmt(static_cast<AVSampleFormat>(next_->format));
  wanted_->format = av_get_bytes_per_sample(packed) > 4 ? AV_SAMPLE_FMT_FLT : packed;
  wanted_->sample_rate = params["rate"].present() ? params["rate"].Int() : next_->sample_rate;
  if (params["layout"].present()) {
    const std::string& layout = params["layout"].Text();
    if (av_channel_layout_from_string(&wanted_->ch_layout, layout.c_str()) < 0)
      throw std::runtime_error("there is no channel layout " + layout);
  } else {
    Check(av_channel_layout_copy(&wanted_->ch_layout, &next_->ch_layout), "reading the channel layout");
  }
  if (params["fillGaps"].Bool()) {
    clock_.emplace(stream.time_base, demuxer_.context().iformat->flags & AVFMT_TS_DISCONT);
    clock_->Place(*next_);
  }
}

Owned<AVFrame> AudioDecoder::Decode() {
  auto frame = DecodeNext(*decoder_, *packet_, [&](AVPacket& packet) { return demuxer_.Read(packet); });
  if (frame && frame->ch_layout.order == AV_CHANNEL_ORDER_UNSPEC) {
    av_channel_layout_default(&frame->ch_layout, frame->ch_layout.nb_channels);
  }
  return frame;
}

std::span<const uint8_t> AudioDecoder::Next() {
  for (;;) {
    if (silence_due_ > 0) return Silence();
    if (const auto frame = std::move(next_)) {
      if (const auto samples = Convert(frame.get()); !samples.empty()) return samples;
    }
    next_ = Decode();
    if (!next_) return swr_is_initialized(converter_.get()) ? Convert(nullptr) : std::span<const uint8_t>();
    const auto gap = clock_ ? clock_->Place(*next_) : 0.0;
    if (gap) {
      silence_due_ = std::llround(*gap * rate());
    } else {
      next_.reset();
    }
  }
}

// Null takes out what the resampler still holds.
std::span<const uint8_t> AudioDecoder::Convert(const AVFrame* frame) {
  av_frame_unref(converted_.get());
  converted_->format = wanted_->format;
  converted_->sample_rate = wanted_->sample_rate;
  Check(av_channel_layout_copy(&converted_->ch_layout, &wanted_->ch_layout), "converting sound");
  int result = swr_convert_frame(converter_.get(), converted_.get(), frame);
  // Broadcasts switch between stereo and surround.
  if (result == AVERROR_INPUT_CHANGED) {
    converter_ = Own(swr_alloc());
    result = swr_convert_frame(converter_.get(), converted_.get(), frame);
  }
  Check(result, "converting sound");
  return {converted_->data[0], converted_->nb_samples * bytes_per_sample()};
}

std::span<const uint8_t> AudioDecoder::Silence() {
  constexpr int64_t kBlockSamples = 1 << 15;
  silence_.resize(kBlockSamples * bytes_per_sample(), format() == AV_SAMPLE_FMT_U8 ? 128 : 0);
  const int64_t count = std::min(silence_due_, kBlockSamples);
  silence_due_ -= count;
  return {silence_.data(), count * bytes_per_sample()};
}

AudioReader::AudioReader(Params track, std::string scratch_folder)
    : track_(std::move(track)), scratch_folder_(std::move(scratch_folder)) {}

void AudioReader::Read(int64_t offset, std::span<uint8_t> into) {
  if (!decoder_ || (offset < block_offset_ && !spool_)) {
    if (decoder_) spool_ = File::Scratch(scratch_folder_);
    block_ = {};
    block_offset_ = 0;
    decoder_.emplace(track_);
  }
  if (offset < block_offset_) {
    const size_t count = spool_->ReadAt(offset, into.first(std::min<size_t>(into.size(), block_offset_ - offset)));
    offset += static_cast<int64_t>(count);
    into = into.subspan(count);
  }
  while (!into.empty()) {
    const auto skip = static_cast<size_t>(offset - block_offset_);
    if (skip < block_.size()) {
      const size_t count = std::min(into.size(), block_.size() - skip);
      std::ranges::copy(block_.subspan(skip, count), into.begin());
      offset += static_cast<int64_t>(count);
      into = into.subspan(count);
      continue;
    }
    if (spool_) spool_->Write(block_);
    block_offset_ += std::ssize(block_);
    block_ = {};
    block_ = decoder_->Next();
    if (block_.empty()) return;
  }
}

}  // namespace framefarm

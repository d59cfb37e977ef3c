#include "media/audio_decoder.h"

#include <algorithm>

#include "media/decode.h"

namespace framefarm {

AudioDecoder::AudioDecoder(const MediaFile& file, int track) : demuxer_(file) {
  const AVStream& stream = demuxer_.Select(track);
  decoder_ = demuxer_.OpenDecoder(1);
  first_ = Decode();
  if (!first_) throw std::runtime_error("track " + std::to_string(track) + " has no sound that decodes");
  if (first_->pts != AV_NOPTS_VALUE) start_seconds_ = static_cast<double>(first_->pts) * av_q2d(stream.time_base);

  const AVSampleFormat packed = av_get_packed_sample_fmt(static_cast<AVSampleFormat>(first_->format));
  wanted_->format = av_get_bytes_per_sample(packed) > 4 ? AV_SAMPLE_FMT_FLT : packed;
  wanted_->sample_rate = first_->sample_rate;
  Check(av_channel_layout_copy(&wanted_->ch_layout, &first_->ch_layout), "reading the channel layout");
}

Owned<AVFrame> AudioDecoder::Decode() {
  auto frame = DecodeNext(*decoder_, *packet_, [&](AVPacket& packet) { return demuxer_.Read(packet); });
  if (frame && frame->ch_layout.order == AV_CHANNEL_ORDER_UNSPEC) {
    av_channel_layout_default(&frame->ch_layout, frame->ch_layout.nb_channels);
  }
  return frame;
}

std::span<const uint8_t> AudioDecoder::Next() {
  while (const auto frame = first_ ? std::move(first_) : Decode()) {
    av_frame_unref(converted_.get());
    converted_->format = wanted_->format;
    converted_->sample_rate = wanted_->sample_rate;
    Check(av_channel_layout_copy(&converted_->ch_layout, &wanted_->ch_layout), "converting sound");
    int result = swr_convert_frame(converter_.get(), converted_.get(), frame.get());
    // Broadcasts switch between stereo and surround.
    if (result == AVERROR_INPUT_CHANGED) {
      converter_ = Own(swr_alloc());
      result = swr_convert_frame(converter_.get(), converted_.get(), frame.get());
    }
    Check(result, "converting sound");
    if (converted_->nb_samples > 0) return {converted_->data[0], converted_->nb_samples * bytes_per_sample()};
  }
  return {};
}

AudioReader::AudioReader(MediaFile file, int track, std::string scratch_folder)
    : file_(std::move(file)), track_(track), scratch_folder_(std::move(scratch_folder)) {}

void AudioReader::Read(int64_t offset, std::span<uint8_t> into) {
  if (!decoder_ || (offset < block_offset_ && !spool_)) {
    if (decoder_) spool_ = File::Scratch(scratch_folder_);
    block_ = {};
    block_offset_ = 0;
    decoder_.emplace(file_, track_);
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

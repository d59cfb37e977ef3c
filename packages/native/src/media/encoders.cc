#include "media/encoders.h"

#include <algorithm>

#include "media/ordinary_priority.h"

namespace framefarm {
namespace {

void MarkInterlaced(AVFrame& picture, bool top_first) {
#ifdef AV_FRAME_FLAG_INTERLACED
  picture.flags |= AV_FRAME_FLAG_INTERLACED | (top_first ? AV_FRAME_FLAG_TOP_FIELD_FIRST : 0);
#else
  picture.interlaced_frame = 1;
  picture.top_field_first = top_first;
#endif
}

// Every second row from row `first` on, in the picture's own memory.
Owned<AVFrame> FieldOf(const AVFrame& picture, int first) {
  auto field = Own(av_frame_clone(&picture));
  field->height /= 2;
  for (int i = 0; field->data[i]; ++i) {
    field->data[i] += first * field->linesize[i];
    field->linesize[i] *= 2;
  }
  return field;
}

}  // namespace

Encoder::Encoder(const Params& params, PacketSink& sink) : sink_(sink) {
  const std::string& name = params["encoder"].Text();
  const AVCodec* codec = avcodec_find_encoder_by_name(name.c_str());
  if (!codec) throw std::runtime_error("this FFmpeg was built without the encoder " + name);
  context_ = Own(avcodec_alloc_context3(codec));
  context_->flags |= AV_CODEC_FLAG_GLOBAL_HEADER;
}

void Encoder::Open(const Params& params, const DisplayTags& display) {
  const std::string name = context_->codec->name;
  Options options(params["options"]);
  ForgetLibavLog();
  const OrdinaryPriority priority;
  Check(avcodec_open2(context_.get(), nullptr, options.get()), name + " refuses these settings");
  options.RefuseLeftovers(name);
  const auto codec = Own(avcodec_parameters_alloc());
  Check(avcodec_parameters_from_context(codec.get(), context_.get()), name);
  // FFmpeg 5 leaves out how far x265 reorders: by two frames at the most, with a pyramid of B-frames.
  if (codec->codec_id == AV_CODEC_ID_HEVC) codec->video_delay = std::max(codec->video_delay, 2);
  stream_ = sink_.AddStream(*codec, context_->time_base, display);
}

void Encoder::Encode(const AVFrame* frame) {
  Check(avcodec_send_frame(context_.get(), frame), context_->codec->name);
  for (;;) {
    const int result = avcodec_receive_packet(context_.get(), packet_.get());
    if (result == AVERROR(EAGAIN) || result == AVERROR_EOF) return;
    Check(result, context_->codec->name);
    packet_->stream_index = stream_;
    if (context_->codec_type == AVMEDIA_TYPE_VIDEO) packet_->duration = 1;
    sink_.Write(*packet_);
  }
}

VideoEncoder::VideoEncoder(const Params& params, PacketSink& sink)
    : Encoder(params, sink),
      input_format_(PixelFormatNamed(params["input"]["format"].Text())),
      input_matrix_(static_cast<AVColorSpace>(params["input"]["matrix"].Int())),
      input_range_(static_cast<AVColorRange>(params["input"]["range"].Int())),
      converter_({PixelFormatNamed(params["format"].Text()), params["width"].Int(), params["height"].Int(), SWS_BICUBIC,
                  static_cast<AVColorSpace>(params["matrix"].Int())}),
      codes_fields_(params["codesFields"].Bool()) {
  context_->width = params["width"].Int();
  context_->height = params["height"].Int();
  context_->pix_fmt = PixelFormatNamed(params["format"].Text());
  context_->framerate = RationalOf(params["fps"]);
  context_->time_base = av_inv_q(context_->framerate);
  context_->colorspace = static_cast<AVColorSpace>(params["matrix"].Int());
  context_->color_range = static_cast<AVColorRange>(params["range"].Int());
  context_->color_primaries = static_cast<AVColorPrimaries>(params["primaries"].Int());
  context_->color_trc = static_cast<AVColorTransferCharacteristic>(params["transfer"].Int());
  context_->chroma_sample_location = static_cast<AVChromaLocation>(params["chromaLocation"].Int());
  context_->thread_count = params["threads"].Int();
  context_->bit_rate = 0;
  if (params["sampleAspect"].present()) context_->sample_aspect_ratio = RationalOf(params["sampleAspect"]);
  if (params["fieldOrder"].present()) {
    // These two are what QuickTime and Matroska define for fields that are woven into one picture.
    context_->field_order = params["fieldOrder"].Text() == "top" ? AV_FIELD_TB : AV_FIELD_BT;
    const auto chroma_shift = [](AVPixelFormat format) { return av_pix_fmt_desc_get(format)->log2_chroma_h; };
    if (chroma_shift(input_format_) != chroma_shift(context_->pix_fmt) && context_->height % 4 == 0) {
      field_converter_.emplace(PictureConverter::Target{context_->pix_fmt, context_->width, context_->height / 2,
                                                        SWS_BICUBIC, context_->colorspace});
    }
  }
  if (codes_fields_) context_->flags |= AV_CODEC_FLAG_INTERLACED_DCT | AV_CODEC_FLAG_INTERLACED_ME;
  if (params["keysScenes"].present() && params["keysScenes"].Bool()) scenes_.emplace();
  Open(params, DisplayTags::From(params["display"]));
}

// SVT-AV1 1.4 waits for ever for its last packet if it is closed before it has had a picture.
VideoEncoder::~VideoEncoder() {
  if (frames_ > 0 || std::string_view(context_->codec->name) != "libsvtav1") return;
  const Owned<AVFrame> blank(av_frame_alloc());
  if (!blank) return;
  blank->format = context_->pix_fmt;
  blank->width = context_->width;
  blank->height = context_->height;
  blank->pts = 0;
  if (av_frame_get_buffer(blank.get(), 0) < 0) return;
  std::fill_n(blank->buf[0]->data, blank->buf[0]->size, 0);
  avcodec_send_frame(context_.get(), blank.get());
}

void VideoEncoder::Write(const Frame& frame) {
  auto picture = PictureOf(frame, input_format_);
  picture->colorspace = input_matrix_;
  picture->color_range = input_range_;
  picture = field_converter_ ? ConvertFields(*picture) : converter_.Convert(std::move(picture));
  picture->colorspace = context_->colorspace;
  picture->color_range = context_->color_range;
  picture->color_primaries = context_->color_primaries;
  picture->color_trc = context_->color_trc;
  picture->sample_aspect_ratio = context_->sample_aspect_ratio;
  if (codes_fields_) MarkInterlaced(*picture, context_->field_order == AV_FIELD_TB);
  if (scenes_ && scenes_->StartsScene(*picture)) picture->pict_type = AV_PICTURE_TYPE_I;
  picture->pts = frames_++;
  Encode(picture.get());
}

Owned<AVFrame> VideoEncoder::ConvertFields(const AVFrame& picture) {
  auto woven = Own(av_frame_alloc());
  woven->format = context_->pix_fmt;
  woven->width = context_->width;
  woven->height = context_->height;
  Check(av_frame_get_buffer(woven.get(), 0), "allocating a picture");
  for (const int first : {0, 1}) {
    const auto converted = field_converter_->Convert(FieldOf(picture, first));
    Check(av_frame_copy(FieldOf(*woven, first).get(), converted.get()), "weaving fields");
  }
  return woven;
}

AudioEncoder::AudioEncoder(const Params& params, PacketSink& sink) : Encoder(params, sink) {
  const int channels = params["channels"].Int();
  if (params["channelMask"].present()) {
    Check(av_channel_layout_from_mask(&context_->ch_layout, params["channelMask"].Long()), "naming the speakers");
  } else {
    av_channel_layout_default(&context_->ch_layout, channels);
  }
  context_->sample_fmt = SampleFormatNamed(params["format"].Text());
  context_->sample_rate = params["rate"].Int();
  context_->time_base = {1, context_->sample_rate};
  Open(params);

  const AVSampleFormat input = SampleFormatNamed(params["input"]["format"].Text());
  input_bytes_per_sample_ = static_cast<size_t>(channels) * av_get_bytes_per_sample(input);
  SwrContext* converter = nullptr;
  Check(swr_alloc_set_opts2(&converter, &context_->ch_layout, context_->sample_fmt, context_->sample_rate,
                            &context_->ch_layout, input, params["input"]["rate"].Int(), 0, nullptr),
        "converting sound");
  converter_ = Own(converter);
  Check(swr_init(converter), "converting sound");
  queue_ = Own(av_audio_fifo_alloc(context_->sample_fmt, channels, 1));
}

void AudioEncoder::Write(std::span<const uint8_t> samples) {
  Convert(samples.data(), static_cast<int>(samples.size() / input_bytes_per_sample_));
  Drain(false);
}

void AudioEncoder::Finish() {
  Convert(nullptr, 0);
  Drain(true);
  Encode(nullptr);
}

Owned<AVFrame> AudioEncoder::NewFrame(int samples) const {
  auto frame = Own(av_frame_alloc());
  frame->format = context_->sample_fmt;
  frame->sample_rate = context_->sample_rate;
  frame->nb_samples = samples;
  Check(av_channel_layout_copy(&frame->ch_layout, &context_->ch_layout), "allocating sound");
  Check(av_frame_get_buffer(frame.get(), 0), "allocating sound");
  return frame;
}

void AudioEncoder::Convert(const uint8_t* samples, int count) {
  const auto frame = NewFrame(Check(swr_get_out_samples(converter_.get(), count), "converting sound") + 1);
  const int converted =
      Check(swr_convert(converter_.get(), frame->extended_data, frame->nb_samples, samples ? &samples : nullptr, count),
            "converting sound");
  Check(av_audio_fifo_write(queue_.get(), reinterpret_cast<void**>(frame->extended_data), converted), "queueing sound");
}

void AudioEncoder::Drain(bool to_the_end) {
  // PCM has no frame size of its own.
  const int frame_size = context_->frame_size > 0 ? context_->frame_size : 2048;
  for (int queued; (queued = av_audio_fifo_size(queue_.get())) >= (to_the_end ? 1 : frame_size);) {
    const auto frame = NewFrame(std::min(queued, frame_size));
    Check(av_audio_fifo_read(queue_.get(), reinterpret_cast<void**>(frame->extended_data), frame->nb_samples),
          "reading sound");
    frame->pts = samples_;
    samples_ += frame->nb_samples;
    Encode(frame.get());
  }
}

}  // namespace framefarm

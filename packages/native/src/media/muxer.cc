#include <vector>

#include "media/frame_clock.h"
#include "media/packet_file.h"
#include "media/packet_sink.h"

namespace framefarm {
namespace {

struct OutputDeleter {
  void operator()(AVFormatContext* context) const {
    avio_closep(&context->pb);
    avformat_free_context(context);
  }
};

class Muxer : public PacketSink {
 public:
  explicit Muxer(const Params& params) : options_(params["options"]) {
    AVFormatContext* context = nullptr;
    // The prefix keeps a colon in the name from being read as a protocol.
    const std::string url = "file:" + params["path"].Text();
    Check(avformat_alloc_output_context2(&context, nullptr, params["format"].Text().c_str(), url.c_str()),
          "opening the muxer");
    context_.reset(context);
    // FFmpeg 5 calls FLAC in MP4 experimental.
    context->strict_std_compliance = FF_COMPLIANCE_EXPERIMENTAL;
  }

  int AddStream(const AVCodecParameters& codec, AVRational time_base, const DisplayTags& display) override {
    AVStream* stream = avformat_new_stream(context_.get(), nullptr);
    if (!stream) throw std::bad_alloc();
    Check(avcodec_parameters_copy(stream->codecpar, &codec), "adding a stream");
    stream->time_base = HasFrameTimes(*stream) ? FrameClock::kTick : time_base;
    stream->sample_aspect_ratio = codec.sample_aspect_ratio;
    if (codec.codec_type == AVMEDIA_TYPE_VIDEO) stream->avg_frame_rate = av_inv_q(time_base);
    const std::string_view format = context_->oformat->name;
    const bool quicktime = format == "mp4" || format == "mov";
    // Only some releases of FFmpeg can turn a picture in Matroska, and the result must not depend on the machine.
    if (quicktime) display.AttachRotation(*stream);
    display.AttachHdr(*stream);
    // Apple's players refuse the default tag, hev1.
    if (codec.codec_id == AV_CODEC_ID_HEVC && quicktime) {
      stream->codecpar->codec_tag = MKTAG('h', 'v', 'c', '1');
    }
    time_bases_.push_back(stream->time_base);
    return stream->index;
  }

  void AddFrameTimes(std::span<const double> seconds) override { clock_.Append(seconds); }

  void Start() override {
    if (!(context_->oformat->flags & AVFMT_NOFILE)) {
      Check(avio_open(&context_->pb, context_->url, AVIO_FLAG_WRITE), "creating the file");
    }
    Check(avformat_write_header(context_.get(), options_.get()), "writing the header");
    options_.RefuseLeftovers(context_->oformat->name);
  }

  void Write(AVPacket& packet) override {
    // An encoder's lead-in has negative timestamps, for which FFmpeg 5 starts the picture late in Matroska. It
    // declares Opus's delay without adding it, and cannot declare AAC's, whose lead-in packet is therefore left out.
    const std::string_view format = context_->oformat->name;
    if (AV_VERSION_MAJOR(avformat_version()) < 60 && (format == "matroska" || format == "webm")) {
      const AVCodecParameters& codec = *context_->streams[packet.stream_index]->codecpar;
      if (codec.codec_id == AV_CODEC_ID_OPUS) packet.dts = packet.pts += codec.initial_padding;
      if (codec.codec_id == AV_CODEC_ID_AAC && packet.pts < 0) return;
    }
    if (HasFrameTimes(*context_->streams[packet.stream_index])) {
      packet.duration = clock_.TickOf(packet.pts + 1) - clock_.TickOf(packet.pts);
      packet.pts = clock_.TickOf(packet.pts);
      if (packet.dts != AV_NOPTS_VALUE) packet.dts = clock_.TickOf(packet.dts);
    }
    av_packet_rescale_ts(&packet, time_bases_.at(packet.stream_index),
                         context_->streams[packet.stream_index]->time_base);
    Check(av_interleaved_write_frame(context_.get(), &packet), "writing");
  }

  void Finish() override {
    Check(av_write_trailer(context_.get()), "finishing the file");
    Check(avio_closep(&context_->pb), "closing the file");
  }

 private:
  bool HasFrameTimes(const AVStream& stream) const {
    return stream.codecpar->codec_type == AVMEDIA_TYPE_VIDEO && !clock_.empty();
  }

  Options options_;
  std::unique_ptr<AVFormatContext, OutputDeleter> context_;
  std::vector<AVRational> time_bases_;
  FrameClock clock_;
};

}  // namespace

std::unique_ptr<PacketSink> OpenSink(const Params& params) {
  if (params["format"].Text() == "packets") return std::make_unique<PacketFileWriter>(params["path"].Text());
  return std::make_unique<Muxer>(params);
}

}  // namespace framefarm

#include "media/demuxer.h"

#include <sstream>

namespace framefarm {
namespace {

constexpr int kBufferBytes = 64 << 10;
// More than an index takes for the checksum of a packet.
constexpr int kSkimmedBytes = 4096;
// Enough for a transport stream whose first keyframe, or first sound, comes late.
constexpr int64_t kProbeBytes = 32 << 20;

int RefuseToOpen(AVFormatContext*, AVIOContext**, const char*, int, AVDictionary**) { return AVERROR(EPERM); }

const AVCodec* FindDecoder(AVCodecID id, const std::string& preferred) {
  std::istringstream names(preferred);
  for (std::string name; std::getline(names >> std::ws, name, ',');) {
    const AVCodec* codec = avcodec_find_decoder_by_name(name.c_str());
    // Workers differ in their hardware, and must not differ in their pictures.
    if (codec && codec->id == id && !(codec->capabilities & (AV_CODEC_CAP_HARDWARE | AV_CODEC_CAP_HYBRID)))
      return codec;
  }
  return avcodec_find_decoder(id);
}

}  // namespace

Demuxer::Demuxer(const MediaFile& file) : bytes_(file.Open()), size_(bytes_->Size()) {
  if (size_ == 0) throw std::runtime_error("the file is empty");
  auto* buffer = static_cast<uint8_t*>(av_malloc(kBufferBytes));
  io_ = Own(buffer ? avio_alloc_context(buffer, kBufferBytes, 0, this, ReadBytes, nullptr, SeekBytes) : nullptr);

  // Only the extension: libav would read a % or a * in a name as a pattern.
  const size_t dot = file.name.find_last_of("./");
  const std::string hint = "media" + (dot != std::string::npos && file.name[dot] == '.' ? file.name.substr(dot) : "");
  AVFormatContext* context = Own(avformat_alloc_context()).release();
  context->pb = io_.get();
  context->io_open = RefuseToOpen;
  context->probesize = kProbeBytes;
  Options options;
  // Demuxers such as concat open files without io_open, but not past this.
  options.Set("protocol_whitelist", "none");
  ForgetLibavLog();
  const int opened = avformat_open_input(&context, hint.c_str(), nullptr, options.get());
  context_.reset(context);
  if (read_error_) std::rethrow_exception(read_error_);
  Check(opened, "it is not a media file that can be read");
  const int found = avformat_find_stream_info(context, nullptr);
  if (read_error_) std::rethrow_exception(read_error_);
  Check(found, "its tracks cannot be read");
}

AVStream& Demuxer::Select(int track) {
  if (track < 0 || static_cast<unsigned>(track) >= context_->nb_streams) {
    throw std::runtime_error("there is no track " + std::to_string(track));
  }
  track_ = track;
  for (AVStream* stream : std::span(context_->streams, context_->nb_streams)) {
    stream->discard = stream->index == track ? AVDISCARD_DEFAULT : AVDISCARD_ALL;
  }
  return *context_->streams[track];
}

bool Demuxer::Read(AVPacket& packet) {
  for (;;) {
    av_packet_unref(&packet);
    const int result = av_read_frame(context_.get(), &packet);
    if (read_error_) std::rethrow_exception(read_error_);
    if (result == AVERROR(ENOMEM)) Check(result, "reading");
    if (result == AVERROR(EAGAIN)) continue;
    if (result < 0) return false;
    if (packet.stream_index == track_ && packet.size > 0) return true;
  }
}

// Other formats may read several packets at once, or look into them.
void Demuxer::Skim() { skims_ = std::string_view(context_->iformat->name) == "yuv4mpegpipe"; }

Owned<AVCodecContext> Demuxer::OpenDecoder(const DecoderChoice& choice) const {
  const AVStream& stream = *context_->streams[track_];
  const std::string name = avcodec_get_name(stream.codecpar->codec_id);
  const AVCodec* codec = FindDecoder(stream.codecpar->codec_id, choice.preferred);
  if (!codec) throw std::runtime_error("this FFmpeg has no decoder for " + name);
  auto decoder = Own(avcodec_alloc_context3(codec));
  Check(avcodec_parameters_to_context(decoder.get(), stream.codecpar), "opening the decoder");
  decoder->pkt_timebase = stream.time_base;
  decoder->thread_count = choice.threads;
  // Exact cropping, at the price of unaligned planes, which kernels accept.
  decoder->flags |= AV_CODEC_FLAG_UNALIGNED;
  Options options(choice.options);
  Check(avcodec_open2(decoder.get(), codec, options.get()), "opening the " + name + " decoder");
  return decoder;
}

int Demuxer::ReadBytes(void* opaque, uint8_t* buffer, int size) {
  auto& self = *static_cast<Demuxer*>(opaque);
  try {
    // What is longer than the buffer goes straight into one packet.
    if (self.skims_ && size > kBufferBytes && size <= self.size_ - self.position_) {
      for (const int at : {0, size - kSkimmedBytes})
        self.bytes_->ReadAt(self.position_ + at, {buffer + at, kSkimmedBytes});
      self.position_ += size;
      return size;
    }
    const size_t count = self.bytes_->ReadAt(self.position_, {buffer, static_cast<size_t>(size)});
    self.position_ += static_cast<int64_t>(count);
    return count > 0 ? static_cast<int>(count) : AVERROR_EOF;
  } catch (...) {
    self.read_error_ = std::current_exception();
    return AVERROR(EIO);
  }
}

int64_t Demuxer::SeekBytes(void* opaque, int64_t offset, int whence) {
  auto& self = *static_cast<Demuxer*>(opaque);
  whence &= ~AVSEEK_FORCE;
  if (whence == AVSEEK_SIZE) return self.size_;
  const int64_t target = offset + (whence == SEEK_END ? self.size_ : whence == SEEK_CUR ? self.position_ : 0);
  if (target < 0) return AVERROR(EINVAL);
  return self.position_ = target;
}

}  // namespace framefarm

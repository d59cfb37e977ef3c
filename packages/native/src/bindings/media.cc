#include <cmath>

#include "bindings/bindings.h"
#include "media/audio_decoder.h"
#include "media/picture_bridge.h"
#include "media/video_index.h"

namespace framefarm {
namespace {

Napi::Object FractionOf(Napi::Env env, AVRational value) {
  auto fraction = Napi::Object::New(env);
  fraction["num"] = value.num;
  fraction["den"] = value.den;
  return fraction;
}

Napi::Value ListTracks(const Napi::CallbackInfo& info) {
  const Demuxer demuxer{MediaFile(ParamsOf(info[0]))};
  auto tracks = Napi::Array::New(info.Env());
  for (const AVStream* stream : std::span(demuxer.context().streams, demuxer.context().nb_streams)) {
    const AVMediaType type = stream->codecpar->codec_type;
    // Cover art is stored as a video track.
    const bool video = type == AVMEDIA_TYPE_VIDEO && !(stream->disposition & AV_DISPOSITION_ATTACHED_PIC);
    tracks[tracks.Length()] = video ? "video" : type == AVMEDIA_TYPE_AUDIO ? "audio" : "other";
  }
  return tracks;
}

Napi::Object DescribePicture(Napi::Env env, const AVFrame& picture) {
  const auto given = static_cast<AVPixelFormat>(picture.format);
  const AVPixFmtDescriptor& format = *av_pix_fmt_desc_get(given);
  const bool palette = format.flags & AV_PIX_FMT_FLAG_PAL;
  auto description = Napi::Object::New(env);
  description["width"] = picture.width;
  description["height"] = picture.height;
  description["family"] = palette || (format.flags & AV_PIX_FMT_FLAG_RGB) ? "rgb"
                          : format.nb_components < 3                      ? "gray"
                                                                          : "yuv";
  description["bits"] = format.comp[0].depth;
  description["subsampleX"] = format.log2_chroma_w;
  description["subsampleY"] = format.log2_chroma_h;
  description["alpha"] = (format.flags & AV_PIX_FMT_FLAG_ALPHA) != 0;
  description["planar"] = (format.flags & AV_PIX_FMT_FLAG_PLANAR) != 0;
  description["matrix"] = int{picture.colorspace};
  description["primaries"] = int{picture.color_primaries};
  description["transfer"] = int{picture.color_trc};
  description["range"] = int{WithoutRange(given) != given ? AVCOL_RANGE_JPEG : picture.color_range};
  description["chromaLocation"] = int{picture.chroma_location};
#ifdef AV_FRAME_FLAG_INTERLACED
  description["interlaced"] = (picture.flags & AV_FRAME_FLAG_INTERLACED) != 0;
  description["topFieldFirst"] = (picture.flags & AV_FRAME_FLAG_TOP_FIELD_FIRST) != 0;
#else
  description["interlaced"] = picture.interlaced_frame != 0;
  description["topFieldFirst"] = picture.top_field_first != 0;
#endif
  return description;
}

Napi::Value IndexVideoTrack(const Napi::CallbackInfo& info) {
  const Napi::Env env = info.Env();
  const IndexedVideo video = IndexVideo(MediaFile(ParamsOf(info[0])), ParamsOf(info[1]).Int(), ParamsOf(info[2]).Int());
  std::vector<double> times;
  for (const int32_t packet : video.index.pictures) {
    const bool known = packet != VideoIndex::kUnknown && packet < std::ssize(video.index.packets);
    const int64_t pts = known ? video.index.packets[packet].pts : AV_NOPTS_VALUE;
    times.push_back(pts == AV_NOPTS_VALUE ? NAN : static_cast<double>(pts));
  }
  auto result = Napi::Object::New(env);
  result["picture"] = DescribePicture(env, *video.first_picture);
  result["packets"] = CopyToArray<Napi::Uint8Array>(env, std::span(video.index.packets));
  result["pictures"] = CopyToArray<Napi::Int32Array>(env, std::span(video.index.pictures));
  result["times"] = CopyToArray<Napi::Float64Array>(env, std::span(times));
  result["timeBase"] = FractionOf(env, video.time_base);
  result["nominalRate"] = FractionOf(env, video.nominal_rate);
  result["sampleAspect"] = FractionOf(env, video.sample_aspect);
  return result;
}

Napi::Value IndexAudioTrack(const Napi::CallbackInfo& info) {
  AudioDecoder decoder(MediaFile(ParamsOf(info[0])), ParamsOf(info[1]).Int());
  size_t bytes = 0;
  for (auto block = decoder.Next(); !block.empty(); block = decoder.Next()) bytes += block.size();
  auto result = Napi::Object::New(info.Env());
  result["rate"] = decoder.rate();
  result["channels"] = decoder.channels();
  result["format"] = av_get_sample_fmt_name(decoder.format());
  result["samples"] = bytes / decoder.bytes_per_sample();
  result["startSeconds"] = decoder.start_seconds();
  return result;
}

class AudioReaderObject : public Napi::ObjectWrap<AudioReaderObject> {
 public:
  static Napi::Function Class(Napi::Env env) {
    return DefineClass(
        env, "AudioReader",
        {InstanceMethod<&AudioReaderObject::Read>("read"), InstanceMethod<&AudioReaderObject::Close>("close")});
  }

  explicit AudioReaderObject(const Napi::CallbackInfo& info)
      : ObjectWrap(info),
        reader_(std::in_place, MediaFile(ParamsOf(info[0])), ParamsOf(info[1]).Int(), ParamsOf(info[2]).Text()) {}

 private:
  void Read(const Napi::CallbackInfo& info) {
    auto into = info[1].As<Napi::Uint8Array>();
    const int64_t offset = ParamsOf(info[0]).Long();
    if (!reader_ || offset < 0) throw std::invalid_argument("reading sound before its start, or after closing it");
    reader_->Read(offset, {into.Data(), into.ByteLength()});
  }

  void Close(const Napi::CallbackInfo&) { reader_.reset(); }

  std::optional<AudioReader> reader_;
};

}  // namespace

void BindMedia(Napi::Env env, Napi::Object exports) {
  exports["listTracks"] = Napi::Function::New(env, ListTracks);
  exports["indexVideo"] = Napi::Function::New(env, IndexVideoTrack);
  exports["indexAudio"] = Napi::Function::New(env, IndexAudioTrack);
  exports["AudioReader"] = AudioReaderObject::Class(env);
}

}  // namespace framefarm

#include "bindings/bindings.h"
#include "bindings/video_index.h"
#include "media/audio_decoder.h"

namespace framefarm {
namespace {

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

Napi::Value IndexAudioTrack(const Napi::CallbackInfo& info) {
  AudioDecoder decoder(ParamsOf(info[0]));
  size_t bytes = 0;
  for (auto block = decoder.Next(); !block.empty(); block = decoder.Next()) bytes += block.size();
  auto result = Napi::Object::New(info.Env());
  result["rate"] = decoder.rate();
  result["channels"] = decoder.channels();
  result["format"] = av_get_sample_fmt_name(decoder.format());
  result["bits"] = decoder.bits();
  result["channelMask"] = static_cast<uint32_t>(decoder.channel_mask());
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
      : ObjectWrap(info), reader_(std::in_place, ParamsOf(info[0]), ParamsOf(info[1]).Text()) {}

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

#include "bindings/video_index.h"

#include <algorithm>
#include <cmath>

#include "media/picture_bridge.h"
#include "media/picture_traits.h"
#include "media/video_index.h"

extern "C" {
#include <libavutil/display.h>
#include <libavutil/mastering_display_metadata.h>
}

namespace framefarm {
namespace {

Napi::Object FractionOf(Napi::Env env, AVRational value) {
  auto fraction = Napi::Object::New(env);
  fraction["num"] = value.num;
  fraction["den"] = value.den;
  return fraction;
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
  description["interlaced"] = (TraitsOf(picture) & kInterlaced) != 0;
  description["topFieldFirst"] = (TraitsOf(picture) & kTopFieldFirst) != 0;
  return description;
}

// From the picture, else from the container; null if neither has it.
template <typename Data>
const Data* SideData(const AVFrame& picture, AVFrameSideDataType in_picture, const AVStream& stream,
                     AVPacketSideDataType in_stream) {
  const AVFrameSideData* own = av_frame_get_side_data(&picture, in_picture);
  if (own && own->size >= sizeof(Data)) return reinterpret_cast<const Data*>(own->data);
#if LIBAVCODEC_VERSION_INT >= AV_VERSION_INT(60, 30, 100)
  const std::span entries(stream.codecpar->coded_side_data, stream.codecpar->nb_coded_side_data);
#else
  const std::span entries(stream.side_data, stream.nb_side_data);
#endif
  for (const AVPacketSideData& entry : entries) {
    if (entry.type == in_stream && entry.size >= sizeof(Data)) return reinterpret_cast<const Data*>(entry.data);
  }
  return nullptr;
}

Napi::Object DescribeDisplay(Napi::Env env, const AVFrame& picture, const AVStream& stream) {
  auto display = Napi::Object::New(env);
  using Matrix = std::array<int32_t, 9>;
  if (const auto* given = SideData<Matrix>(picture, AV_FRAME_DATA_DISPLAYMATRIX, stream, AV_PKT_DATA_DISPLAYMATRIX)) {
    Matrix matrix = *given;
    const bool mirrored = int64_t{matrix[0]} * matrix[4] < int64_t{matrix[1]} * matrix[3];
    if (mirrored) av_display_matrix_flip(matrix.data(), 1, 0);
    const double anticlockwise = av_display_rotation_get(matrix.data());
    if (!std::isnan(anticlockwise)) display["rotation"] = (360 - std::lround(anticlockwise)) % 360;
    display["mirrored"] = mirrored;
  }
  const auto* mastering = SideData<AVMasteringDisplayMetadata>(picture, AV_FRAME_DATA_MASTERING_DISPLAY_METADATA,
                                                               stream, AV_PKT_DATA_MASTERING_DISPLAY_METADATA);
  if (mastering && mastering->has_primaries) {
    auto points = Napi::Array::New(env);
    for (const auto& primary : mastering->display_primaries) {
      for (const AVRational value : primary) points[points.Length()] = av_q2d(value);
    }
    for (const AVRational value : mastering->white_point) points[points.Length()] = av_q2d(value);
    display["chromaticities"] = points;
  }
  if (mastering && mastering->has_luminance) {
    display["minLuminance"] = av_q2d(mastering->min_luminance);
    display["maxLuminance"] = av_q2d(mastering->max_luminance);
  }
  if (const auto* light = SideData<AVContentLightMetadata>(picture, AV_FRAME_DATA_CONTENT_LIGHT_LEVEL, stream,
                                                           AV_PKT_DATA_CONTENT_LIGHT_LEVEL)) {
    display["maxContentLight"] = light->MaxCLL;
    display["maxAverageLight"] = light->MaxFALL;
  }
  return display;
}

// AVI has no times for showing: its nth picture is due when the nth packet that gives one is.
std::vector<double> FrameTimes(const VideoIndex& index, bool by_packet_order) {
  std::vector<int32_t> packets = index.pictures;
  if (by_packet_order) std::ranges::sort(packets);
  std::vector<double> times;
  for (const int32_t packet : packets) {
    const bool known = packet != VideoIndex::kUnknown && packet < std::ssize(index.packets);
    const int64_t time = !known            ? AV_NOPTS_VALUE
                         : by_packet_order ? index.packets[packet].dts
                                           : index.packets[packet].pts;
    times.push_back(time == AV_NOPTS_VALUE ? NAN : static_cast<double>(time));
  }
  return times;
}

}  // namespace

Napi::Value IndexVideoTrack(const Napi::CallbackInfo& info) {
  const Napi::Env env = info.Env();
  const Params params = ParamsOf(info[0]);
  const MediaFile file(params["file"]);
  const int track = params["track"].Int();
  const IndexedVideo video = IndexVideo(file, track, DecoderChoice(params), ParamsOf(info[1]).Bool());
  const VideoIndex& index = video.index;
  Demuxer demuxer(file);
  AVStream& stream = demuxer.Select(track);
  AVFormatContext& container = demuxer.context();
  const std::vector<double> times = FrameTimes(index, std::string_view(container.iformat->name) == "avi");

  auto result = Napi::Object::New(env);
  result["picture"] = DescribePicture(env, *video.first_picture);
  result["display"] = DescribeDisplay(env, *video.first_picture, stream);
  result["packets"] = CopyToArray<Napi::Uint8Array>(env, std::span(index.packets));
  result["pictures"] = CopyToArray<Napi::Int32Array>(env, std::span(index.pictures));
  result["hashes"] = CopyToArray<Napi::Uint8Array>(env, std::span(index.hashes));
  result["traits"] = CopyToArray<Napi::Uint8Array>(env, std::span(video.traits));
  result["times"] = CopyToArray<Napi::Float64Array>(env, std::span(times));
  result["packetCount"] = std::ranges::count_if(
      index.packets, [](const IndexedPacket& packet) { return !(packet.flags & AV_PKT_FLAG_DISCARD); });
  result["damaged"] = video.damaged;
  result["resizedAt"] = video.resized_at;
  result["clockMayJump"] = (container.iformat->flags & AVFMT_TS_DISCONT) != 0;
  result["timeBase"] = FractionOf(env, stream.time_base);
  result["nominalRate"] = FractionOf(env, av_guess_frame_rate(&container, &stream, nullptr));
  result["sampleAspect"] =
      FractionOf(env, av_guess_sample_aspect_ratio(&container, &stream, video.first_picture.get()));
  return result;
}

}  // namespace framefarm

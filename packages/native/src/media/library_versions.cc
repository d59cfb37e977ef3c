#include "media/library_versions.h"

#include <dlfcn.h>
#include <fontconfig/fontconfig.h>
#include <freetype/freetype.h>
#include <hb.h>

#include <cstring>
#include <stdexcept>
#include <string_view>

#include "media/libav.h"

namespace framefarm {
namespace {

std::string FreeTypeVersion() {
  FT_Library library = nullptr;
  if (FT_Init_FreeType(&library) != 0) throw std::runtime_error("FreeType could not be started");
  FT_Int major = 0, minor = 0, patch = 0;
  FT_Library_Version(library, &major, &minor, &patch);
  FT_Done_FreeType(library);
  return std::to_string(major) + "." + std::to_string(minor) + "." + std::to_string(patch);
}

// x264 exports no version, but names it in the first packet that it makes.
std::string X264Version(const AVCodec* codec) {
  constexpr int kSide = 16;
  const auto context = Own(avcodec_alloc_context3(codec));
  const auto frame = Own(av_frame_alloc());
  const auto packet = Own(av_packet_alloc());
  frame->width = context->width = frame->height = context->height = kSide;
  frame->format = context->pix_fmt = AV_PIX_FMT_YUV420P;
  frame->pts = 0;
  context->time_base = {1, 25};
  context->thread_count = 1;
  const auto require = [](bool holds) {
    if (!holds) throw std::runtime_error("x264 does not tell its version");
  };
  require(avcodec_open2(context.get(), codec, nullptr) >= 0 && av_frame_get_buffer(frame.get(), 0) >= 0);
  for (const AVBufferRef* buffer : frame->buf) {
    if (buffer) std::memset(buffer->data, 0, buffer->size);
  }
  require(avcodec_send_frame(context.get(), frame.get()) >= 0 && avcodec_send_frame(context.get(), nullptr) >= 0 &&
          avcodec_receive_packet(context.get(), packet.get()) >= 0);
  const std::string_view bytes(reinterpret_cast<const char*>(packet->data), packet->size);
  const size_t start = bytes.find("core ");
  require(start != bytes.npos);
  return std::string(bytes.substr(start, bytes.find(" - ", start) - start));
}

}  // namespace

std::map<std::string, std::string> LibraryVersions() {
  std::map<std::string, std::string> versions{
      {"ffmpeg", av_version_info()},
      {"avcodec", std::to_string(avcodec_version())},
      {"avformat", std::to_string(avformat_version())},
      {"avutil", std::to_string(avutil_version())},
      {"swscale", std::to_string(swscale_version())},
      {"swresample", std::to_string(swresample_version())},
      {"freetype", FreeTypeVersion()},
      {"harfbuzz", hb_version_string()},
      {"fontconfig", std::to_string(FcGetVersion())},
  };
  if (const AVCodec* codec = avcodec_find_encoder_by_name("libx264")) versions["x264"] = X264Version(codec);

  // These come in with libavcodec, if it was built with them; the search covers what this addon has loaded.
  if (const void* text = dlsym(RTLD_DEFAULT, "x265_version_str")) {
    versions["x265"] = *static_cast<const char* const*>(text);
  }
  for (const auto& [name, symbol] : {std::pair{"svt-av1", "svt_av1_get_version"},
                                     {"vpx", "vpx_codec_version_str"},
                                     {"dav1d", "dav1d_version"},
                                     {"opus", "opus_get_version_string"},
                                     {"soundtouch", "_ZN10soundtouch10SoundTouch16getVersionStringEv"}}) {
    if (void* function = dlsym(RTLD_DEFAULT, symbol)) versions[name] = reinterpret_cast<const char* (*)()>(function)();
  }
  if (void* function = dlsym(RTLD_DEFAULT, "postproc_version")) {
    versions["postproc"] = std::to_string(reinterpret_cast<unsigned (*)()>(function)());
  }
  return versions;
}

}  // namespace framefarm

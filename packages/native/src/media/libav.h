// Ownership and error handling for libav's objects.

#pragma once

#include <memory>
#include <new>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

#include "engine/params.h"

extern "C" {
#include <libavcodec/avcodec.h>
#include <libavformat/avformat.h>
#include <libavutil/audio_fifo.h>
#include <libavutil/opt.h>
#include <libavutil/pixdesc.h>
#include <libswresample/swresample.h>
#include <libswscale/swscale.h>
}

namespace framefarm {

struct LibavDeleter {
  void operator()(AVPacket* p) const { av_packet_free(&p); }
  void operator()(AVFrame* p) const { av_frame_free(&p); }
  void operator()(AVCodecContext* p) const { avcodec_free_context(&p); }
  void operator()(AVCodecParameters* p) const { avcodec_parameters_free(&p); }
  void operator()(AVAudioFifo* p) const { av_audio_fifo_free(p); }
  void operator()(SwsContext* p) const { sws_freeContext(p); }
  void operator()(SwrContext* p) const { swr_free(&p); }
  // A context for reading, over our own AVIOContext.
  void operator()(AVFormatContext* p) const { avformat_close_input(&p); }
  void operator()(AVIOContext* p) const {
    av_freep(&p->buffer);
    avio_context_free(&p);
  }
};

template <typename T>
using Owned = std::unique_ptr<T, LibavDeleter>;

template <typename T>
Owned<T> Own(T* allocated) {
  if (!allocated) throw std::bad_alloc();
  return Owned<T>(allocated);
}

// Options for a libav call, which takes out those that it knows.
class Options {
 public:
  Options() = default;
  explicit Options(const Params& record);
  Options(const Options&) = delete;
  Options& operator=(const Options&) = delete;
  ~Options() { av_dict_free(&dictionary_); }

  void Set(const char* key, const char* value) { av_dict_set(&dictionary_, key, value, 0); }
  AVDictionary** get() { return &dictionary_; }
  void RefuseLeftovers(std::string_view who) const;

 private:
  AVDictionary* dictionary_ = nullptr;
};

// Keeps libav's messages off standard error, and its errors for `Check`. Called once.
void CaptureLibavLog();

// Returns `result`, or if it is an error throws it, in the words that libav last logged on this thread.
int Check(int result, std::string_view doing);

// Drops what libav logged on this thread about errors that were handled. Returns whether there was anything.
bool ForgetLibavLog();

AVPixelFormat PixelFormatNamed(const std::string& name);
AVSampleFormat SampleFormatNamed(const std::string& name);

inline AVRational RationalOf(const Params& p) { return {p["num"].Int(), p["den"].Int()}; }

}  // namespace framefarm

#include "media/libav.h"

#include <cstdarg>
#include <cstdio>
#include <cstdlib>
#include <utility>

namespace framefarm {
namespace {

constexpr size_t kLongestLog = 600;
thread_local std::string logged;

void Log(void*, int level, const char* format, va_list args) {
  if (level > AV_LOG_ERROR || logged.size() > kLongestLog) return;
  char line[kLongestLog];
  vsnprintf(line, sizeof line, format, args);
  for (const char c : std::string_view(line)) logged += c == '\n' ? ' ' : c;
}

}  // namespace

Options::Options(const Params& record) {
  for (const auto& [key, value] : record.Fields()) Set(key.c_str(), value.Text().c_str());
}

void Options::RefuseLeftovers(std::string_view who) const {
  if (const AVDictionaryEntry* left = av_dict_get(dictionary_, "", nullptr, AV_DICT_IGNORE_SUFFIX)) {
    throw std::runtime_error(std::string(who) + " has no option " + left->key);
  }
}

void CaptureLibavLog() {
  av_log_set_callback(Log);
  // SVT-AV1 prints by itself; 1 leaves only its errors.
  setenv("SVT_LOG", "1", 0);
}

int Check(int result, std::string_view doing) {
  std::string words = std::exchange(logged, {});
  if (result >= 0) return result;
  char reason[AV_ERROR_MAX_STRING_SIZE];
  av_strerror(result, reason, sizeof reason);
  words.erase(words.find_last_not_of(' ') + 1);
  throw std::runtime_error(std::string(doing) + ": " + (words.empty() ? reason : words + " (" + reason + ")"));
}

bool ForgetLibavLog() { return !std::exchange(logged, {}).empty(); }

AVPixelFormat PixelFormatNamed(const std::string& name) {
  const AVPixelFormat format = av_get_pix_fmt(name.c_str());
  if (format == AV_PIX_FMT_NONE) throw std::runtime_error("FFmpeg has no pixel format " + name);
  return format;
}

AVSampleFormat SampleFormatNamed(const std::string& name) {
  const AVSampleFormat format = av_get_sample_fmt(name.c_str());
  if (format == AV_SAMPLE_FMT_NONE) throw std::runtime_error("FFmpeg has no sample format " + name);
  return format;
}

}  // namespace framefarm

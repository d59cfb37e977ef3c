// The kernel that decodes frame `argument` of a track, in any order of access.

#include <algorithm>
#include <list>
#include <map>
#include <set>

#include "engine/kernel.h"
#include "media/picture_bridge.h"
#include "media/video_cursor.h"

namespace framefarm {
namespace {

// Places in one track that can be read in turn without seeking, as a dissolve or interleaved trims do.
constexpr size_t kCursors = 4;
// Pictures kept on the way to a frame when reading backwards.
constexpr size_t kBacklogBytes = 192 << 20;
// Decoding this many frames costs about as much as a seek.
constexpr int kSeekCost = 12;

class VideoSource : public Kernel {
 public:
  explicit VideoSource(const Params& params)
      : file_(params["file"]),
        track_(params["track"].Int()),
        decoder_(params),
        index_{params["packets"].Array<IndexedPacket>(),
               params["pictures"].Array<int32_t>(),
               params["hashes"].Array<uint32_t>(),
               {}},
        converter_({PixelFormatNamed(params["format"].Text()), params["width"].Int(), params["height"].Int(),
                    params["scaler"].Int()}) {
    if (!index_.hashes.empty() && index_.hashes.size() != index_.pictures.size())
      throw std::invalid_argument("each picture needs a hash");
    index_.Link();
    for (int n = 1; index_.seekable() && n < std::ssize(index_.pictures); ++n) {
      if (index_.packets[index_.pictures[n]].flags & AV_PKT_FLAG_KEY) keyframes_.insert(n);
    }
  }

  bool serial() const override { return true; }

  Frame Run(const Work& work) override {
    try {
      if (work.argument < 0 || work.argument >= std::ssize(index_.pictures)) throw std::runtime_error("no such frame");
      return FrameOf(converter_.Convert(Picture(static_cast<int>(work.argument))), work.pool);
    } catch (const std::runtime_error& error) {
      cursors_.clear();
      throw std::runtime_error(file_.name + ", frame " + std::to_string(work.argument) + ": " + error.what());
    }
  }

 private:
  Owned<AVFrame> Picture(int n) {
    const bool backwards = n < std::exchange(last_asked_, n);
    if (const auto kept = backlog_.find(n); kept != backlog_.end()) return std::move(backlog_.extract(kept).mapped());
    for (;;) {
      const int keyframe = *std::prev(keyframes_.upper_bound(n));
      const bool continued = ChooseCursor(n, keyframe);
      VideoCursor& cursor = cursors_.front();
      if (!continued) cursor.Start(keyframe);
      while (auto picture = cursor.Next(n)) {
        const int decoded = cursor.next_frame() - 1;
        if (decoded == n) return picture;
        if (backwards) Keep(decoded, std::move(picture), n);
      }
      const int missing = cursor.next_frame();
      cursors_.pop_front();
      if (continued) continue;
      if (keyframe == 0)
        throw std::runtime_error("the file is damaged: frame " + std::to_string(missing) +
                                 " does not decode; FFVideoSource with seekmode=0 counts only the pictures that do");
      // Twice as far back each time, so that a file without a usable keyframe is not tried at every one.
      keyframes_.erase(keyframes_.lower_bound(std::max(1, keyframe - (n - keyframe))),
                       keyframes_.upper_bound(keyframe));
    }
  }

  // Moves the cursor to use to the front. Returns whether it reaches `n` best by decoding on.
  bool ChooseCursor(int n, int keyframe) {
    auto best = cursors_.end();
    for (auto it = cursors_.begin(); it != cursors_.end(); ++it) {
      const int at = it->next_frame();
      if (at <= n && at >= keyframe - kSeekCost && (best == cursors_.end() || at > best->next_frame())) best = it;
    }
    const bool continued = best != cursors_.end();
    if (!continued && cursors_.size() < kCursors) cursors_.emplace_back(file_, track_, index_, decoder_);
    cursors_.splice(cursors_.begin(), cursors_, continued ? best : std::prev(cursors_.end()));
    return continued;
  }

  void Keep(int n, Owned<AVFrame> picture, int heading_for) {
    size_t bytes = 1;
    for (const AVBufferRef* buffer : picture->buf) bytes += buffer ? buffer->size : 0;
    backlog_[n] = std::move(picture);
    while (backlog_.size() * bytes > kBacklogBytes) {
      const auto last = std::prev(backlog_.end());
      backlog_.erase(last->first > heading_for ? last : backlog_.begin());
    }
  }

  const MediaFile file_;
  const int track_;
  const DecoderChoice decoder_;
  VideoIndex index_;
  PictureConverter converter_;
  std::set<int> keyframes_{0};
  std::list<VideoCursor> cursors_;  // Last used first.
  std::map<int, Owned<AVFrame>> backlog_;
  int last_asked_ = -1;
};

const bool kRegistered = RegisterKernel<VideoSource>("decodeVideo");

}  // namespace
}  // namespace framefarm

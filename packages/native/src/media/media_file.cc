#include "media/media_file.h"

#include <algorithm>

namespace framefarm {
namespace {

// Keeps one part open at a time.
class JoinedSource : public ByteSource {
 public:
  explicit JoinedSource(std::vector<std::string> paths) : paths_(std::move(paths)), starts_{0} {
    for (const std::string& path : paths_) starts_.push_back(starts_.back() + OpenByteSource(path)->Size());
  }

  int64_t Size() const override { return starts_.back(); }

  size_t ReadAt(int64_t offset, std::span<uint8_t> into) override {
    size_t done = 0;
    while (done < into.size() && offset < Size()) {
      const size_t index = std::ranges::upper_bound(starts_, offset) - starts_.begin() - 1;
      if (!part_ || index != part_index_) part_ = OpenByteSource(paths_[index]);
      part_index_ = index;
      const size_t wanted = std::min<size_t>(into.size() - done, starts_[index + 1] - offset);
      const size_t count = part_->ReadAt(offset - starts_[index], into.subspan(done, wanted));
      if (count == 0) break;
      done += count;
      offset += static_cast<int64_t>(count);
    }
    return done;
  }

 private:
  std::vector<std::string> paths_;
  std::vector<int64_t> starts_;
  std::unique_ptr<ByteSource> part_;
  size_t part_index_ = 0;
};

}  // namespace

MediaFile::MediaFile(const Params& params) : paths{params["path"].Text()}, name(params["name"].Text()) {
  if (!params["continuedIn"].present()) return;
  for (const Params& path : params["continuedIn"].Items()) paths.push_back(path.Text());
}

std::unique_ptr<ByteSource> MediaFile::Open() const {
  return paths.size() == 1 ? OpenByteSource(paths[0]) : std::make_unique<JoinedSource>(paths);
}

}  // namespace framefarm

#include "io/byte_source.h"

#include "io/file.h"
#include "io/remote_source.h"

namespace framefarm {
namespace {

class FileSource : public ByteSource {
 public:
  explicit FileSource(const std::string& path) : file_(File::Open(path)) {}

  int64_t Size() const override { return file_.Size(); }
  size_t ReadAt(int64_t offset, std::span<uint8_t> into) override { return file_.ReadAt(offset, into); }

 private:
  File file_;
};

}  // namespace

std::unique_ptr<ByteSource> OpenByteSource(const std::string& path) {
  if (IsRemote(path)) return OpenRemoteSource(path);
  return std::make_unique<FileSource>(path);
}

}  // namespace framefarm

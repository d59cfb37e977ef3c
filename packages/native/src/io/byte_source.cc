#include "io/byte_source.h"

#include "io/file_source.h"
#include "io/remote_source.h"

namespace framefarm {

std::unique_ptr<ByteSource> OpenByteSource(const std::string& path) {
  if (auto remote = IsRemote(path) ? OpenRemoteSource(path) : nullptr) return remote;
  return std::make_unique<FileSource>(path);
}

}  // namespace framefarm

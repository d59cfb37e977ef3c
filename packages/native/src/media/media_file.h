#pragma once

#include <string>
#include <vector>

#include "engine/params.h"
#include "io/byte_source.h"

namespace framefarm {

// A media file, or several that are one stream when laid end to end, as the VOBs of a DVD are.
struct MediaFile {
  explicit MediaFile(const Params& params);

  std::unique_ptr<ByteSource> Open() const;

  std::vector<std::string> paths;
  // What the script calls it. Its extension helps to tell the format.
  std::string name;
};

}  // namespace framefarm
